import type { State } from "../../model/flowsheet/equations.ts";
import { typicalOf } from "../../model/simulate.ts";
import type { Drive } from "../../model/solver/ode.ts";
import { usualDrive } from "../../model/start.ts";
import type { ValidStep } from "../sensors/validate.ts";
import type { Sample } from "../sensors/watch.ts";
import type { InputRecord } from "./input-record.ts";
import type { Reactor } from "./reactor.ts";

/** The steps of the first day, with the states found in them. */
export type FirstDay = { step: ValidStep; x: Float64Array }[];

const SPIN_UP_DAYS = 20;
/** In mg N/l. A steady state this far above the measured ammonium has lost nitrifiers that the plant still has. */
const WASHOUT_MARGIN = 5;

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The steady state of the plant file, with the first readings where it gives no typical values. */
export function firstGuess(reactor: Reactor, inputs: InputRecord, { start, end, samples }: ValidStep): Float64Array {
  const { system, starter, model } = reactor;
  // One reading of a switch says nothing of its duty.
  const isSwitch = (name: string): boolean => model.plant.tanks.some(({ aeration }) => aeration?.switch === name);
  const usual = (name: string): number =>
    typicalOf(model, name) ?? (isSwitch(name) ? 0.5 : inputs.mean(name, start, end));
  return nitrifyingState(reactor, starter.dials(), usualDrive(system, usual), samples);
}

/**
 * The sludge in the tanks is the work of weeks, and a day of readings hardly shows it. So it is taken from the
 * balance: the state to which the first day's load would lead if it came every day.
 */
export function secondGuess(reactor: Reactor, inputs: InputRecord, firstDay: FirstDay): Float64Array {
  const { system } = reactor;
  const [from, to] = [firstDay[0].step.start, firstDay[firstDay.length - 1].step.end];
  const settled = firstDay.slice(firstDay.length >> 2);
  const found = firstDay[0].x.map((first, i) => (system.states[i].dial ? mean(settled.map(({ x }) => x[i])) : first));

  const usual = usualDrive(system, (name) => inputs.mean(name, from, to));
  const trajectory = system.from(
    nitrifyingState(
      reactor,
      found,
      usual,
      firstDay.flatMap(({ step }) => step.samples),
    ),
  );
  const day = system.timetable.segments(inputs.programme(), from, to);
  for (let i = 0; i < SPIN_UP_DAYS; i++) for (const segment of day) system.advance(trajectory, segment);
  // What the probes saw at the start is better than what a usual day would have left.
  const measured = [...reactor.model.plant.sensors.values()].map(({ measures }) => measures?.split(".").at(-1));
  const isBalanced = ({ kind, component }: State): boolean =>
    kind === "particulate" || (kind === "soluble" && !measured.includes(component));
  return found.map((value, i) => (isBalanced(system.states[i]) ? trajectory.x[i] : value));
}

/** A steady state. If the model washes out its nitrifiers while the plant evidently nitrifies, they are sped up. */
function nitrifyingState(reactor: Reactor, dials: Float64Array, usual: Drive, samples: Sample[]): Float64Array {
  const { system, starter, model, probes } = reactor;
  const { nitrifierGrowth = "", ammonium } = model.process.roles;
  const slot = system.slotOf(nitrifierGrowth);
  const dial = system.states[slot]?.dial;
  const ammoniumProbes = probes.filter(({ name }) => model.plant.sensors.get(name)?.measures?.endsWith(`.${ammonium}`));

  for (const x = dials.slice(); ; x[slot] *= Math.SQRT2) {
    const trajectory = system.from(x);
    starter.start(trajectory, usual);
    const { values } = system.observe(trajectory, usual);
    const washedOut = ammoniumProbes.some(({ name, row }) => {
      const measured = mean(samples.filter(({ sensor }) => sensor === name).map(({ value }) => value));
      return values[row] > measured + WASHOUT_MARGIN;
    });
    const canRise = dial && !dial.logarithmic && x[slot] > 0 && Math.SQRT2 * x[slot] <= dial.bounds[1];
    if (!washedOut || !canRise)
      return trajectory.x.map((value, i) => (system.states[i].dial && i !== slot ? dials[i] : value));
  }
}

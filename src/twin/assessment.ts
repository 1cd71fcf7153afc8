import { dialValue } from "../model/flowsheet/equations.ts";
import { between } from "../model/series.ts";
import { inputSensors } from "../model/simulate.ts";
import type { StatusEvent } from "../plant/events.ts";
import { HOUR } from "../plant/time.ts";
import { fromInternal } from "../plant/units.ts";
import type { Foreseen } from "./forecast/forecaster.ts";
import type { Reactor } from "./reactor/reactor.ts";
import type { Estimate, Uncertain } from "./reactor/tracker.ts";
import type { SensorFault } from "./sensors/watch.ts";

/** How far ahead a limit is watched. */
const WARNING_TIME = 6 * HOUR;

/** What the twin makes of the plant after a step, in the terms that alerts are decided on. */
export interface Assessment {
  time: number;
  state: StatusEvent["state"];
  /** The sensors that have reported lately. */
  heard: string[];
  faults: SensorFault[];
  /** The sensors that drive the model. */
  drivers: string[];
  /** In m3 and days. */
  headworks?: { flow: number; bypassed?: number; basin?: { volume: number; rise: number } };
  /** 1 where the model fits as well as the sensors' noise allows, and more where it does not. */
  roughness: number;
  /** Each probe's offset, in its own unit, with its noise, and its gain where that is estimated. */
  offsets: ({ sensor: string; noise: number; unit: string; gain?: Uncertain } & Uncertain)[];
  /**
   * The growth rate and the whole sludge's capacity, both at the reference temperature. `shown` has, by name, the factor
   * that turns each into what its `estimate` event shows.
   */
  nitrifiers?: { growth: Uncertain; capacity: number; shown: Record<string, number> };
  /** For each aerated tank: the oxygen transfer that it gets, over what the plant file leads one to expect. */
  aeration: ({ tank: string } & Uncertain)[];
  /** Tracked parameters that acclimatisation moves, as logarithms that rise with it. */
  acclimatisation: ({ parameter: string; shown: string } & Uncertain)[];
  /** In the unit of the limit. `passedAt` is when it is forecast to be passed. */
  limits: { quantity: string; limit: number; unit: string; peak: number; passedAt?: number }[];
}

export function assess(reactor: Reactor, { end: time, status, faults, heard, estimate, paths }: Foreseen): Assessment {
  const known = { time, state: status.state, heard, faults, drivers: inputSensors(reactor.flowsheet) };
  if (!estimate) return { ...known, roughness: 1, offsets: [], aeration: [], acclimatisation: [], limits: [] };

  const dial = (name: string): Uncertain | undefined => estimate.states[reactor.system.slotOf(name)];
  return {
    ...known,
    roughness: estimate.roughness,
    offsets: reactor.probes.flatMap(({ name, unit, noise, row }) => {
      const offset = dial(`${name}.offset`);
      if (!offset) return [];
      const level = noise.absolute + noise.relative * Math.abs(estimate.outputs[row].value - offset.value);
      const [value, deviation, scatter] = [offset.value, offset.deviation, level].map((size) => size / unit.factor);
      return { sensor: name, value, deviation, noise: scatter, unit: unit.text, gain: dial(`${name}.gain`) };
    }),
    headworks: headworks(reactor, estimate),
    nitrifiers: nitrifiers(reactor, estimate),
    aeration: reactor.aerationShares.map(({ name, row }) => ({ tank: name, ...estimate.outputs[row] })),
    acclimatisation: acclimatisation(reactor, estimate),
    limits: reactor.limited.flatMap(({ name, unit, row, limit }) => {
      const ahead = between(paths[name] ?? { times: [], values: [] }, time, time + WARNING_TIME);
      const values = [estimate.outputs[row].value, ...ahead.values];
      const passedAt: number | undefined = [time, ...ahead.times][values.findIndex((value) => value > limit)];
      const peak = fromInternal(Math.max(...values), unit);
      return { quantity: name, limit: fromInternal(limit, unit), unit: unit.text, peak, passedAt };
    }),
  };
}

function headworks(reactor: Reactor, { outputs }: Estimate): Assessment["headworks"] {
  const { flow, bypassed, volume, rise } = Object.fromEntries(
    reactor.headworks.map(({ name, row }) => [name, outputs[row].value]),
  );
  return flow === undefined
    ? undefined
    : { flow, bypassed, basin: volume === undefined ? undefined : { volume, rise } };
}

function nitrifiers(
  { model, system, reported }: Reactor,
  { states, outputs, usual, usualState }: Estimate,
): Assessment["nitrifiers"] {
  const { nitrifierGrowth = "", nitrification } = model.process.roles;
  const slot = system.slotOf(nitrifierGrowth);
  const dial = system.states[slot]?.dial;
  if (!dial) return undefined;
  const value = dialValue(dial, states[slot].value);
  const growth = { value, deviation: states[slot].deviation * (dial.logarithmic ? value : 1) };
  const [rate, capacity] = [nitrifierGrowth, nitrification].map((name) =>
    reported.find((output) => output.name === name),
  );
  if (!rate) return undefined;
  // Taken at the usual growth rate, since a poisoned one may be zero.
  const warmth = usual[rate.row] / dialValue(dial, usualState[slot]) || 1;
  const shown = Object.fromEntries([rate, capacity ?? rate].map(({ name, unit }) => [name, warmth / unit.factor]));
  return { growth, capacity: outputs[(capacity ?? rate).row].value / warmth, shown };
}

function acclimatisation({ model, reported }: Reactor, { outputs }: Estimate): Assessment["acclimatisation"] {
  return reported.flatMap(({ name, row, unit }) => {
    const direction = model.process.acclimatises?.[name];
    const { value, deviation } = outputs[row];
    if (!direction || value <= 0) return [];
    const shown = `${Number(fromInternal(value, unit).toPrecision(3))} ${unit.text}`;
    return {
      parameter: name,
      shown,
      value: Math.log(value) * (direction === "up" ? 1 : -1),
      deviation: deviation / value,
    };
  });
}

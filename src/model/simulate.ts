import { DAY } from "../plant/time.ts";
import { fromInternal, toInternal } from "../plant/units.ts";
import { buildFlowsheet, type Flowsheet } from "./flowsheet/flowsheet.ts";
import type { PlantModel } from "./plant-model.ts";
import type { Programme } from "./programme.ts";
import { constantSeries, lineAt, type Series } from "./series.ts";
import type { Trajectory } from "./solver/integrator.ts";
import { Starter, usualDrive } from "./start.ts";
import { System } from "./system.ts";

export const MAX_DAYS = 36_500;
export const TOLERANCES = [1e-12, 0.1];

export interface SimulationOptions {
  /** In milliseconds. */
  duration: number;
  every: number;
  /** By sensor, in internal units, with time counted from the start. */
  inputs?: ReadonlyMap<string, Series>;
  /** Names such as `tank5.S_NH`, or sensors that measure. By default, all components and outputs everywhere. */
  columns?: string[];
  tolerance?: number;
  warn?: (message: string) => void;
}

export interface Simulation {
  columns: string[];
  /** Values are in each column's own unit. Each pass is a new run from the same start, with nothing compiled again. */
  rows: Iterable<{ time: number; values: number[] }>;
}

/** Runs the model alone. */
export function simulate(model: PlantModel, options: SimulationOptions): Simulation {
  const { duration, every, inputs = new Map<string, Series>(), warn } = options;
  const flowsheet = buildFlowsheet(model);
  const columns = options.columns ?? [...flowsheet.signals.usual, ...flowsheet.probes.keys()];
  const signals = columns.map((name) => flowsheet.probes.get(name) ?? flowsheet.signals.get(name));
  const system = new System(
    flowsheet,
    signals.map(({ term }) => term),
    options.tolerance,
  );
  const programme = programmeFor(flowsheet, inputs);

  function findStart(): Trajectory {
    const starter = new Starter(system);
    const trajectory = system.from(starter.dials());
    starter.start(
      trajectory,
      usualDrive(system, (name) => typicalOf(model, name) ?? lineAt(programme.series(name), 0, true)[0]),
    );
    return trajectory;
  }

  let start: Trajectory | undefined;
  function* rows(): Generator<{ time: number; values: number[] }> {
    start ??= findStart();
    const trajectory = { ...start, x: start.x.slice() };
    const watch = watchdog(system, columns, warn);

    let segment = system.timetable.opening(programme, 0);
    system.advance(trajectory, segment);
    for (let row = 0; row <= Math.ceil(duration / every); row++) {
      const time = Math.min(row * every, duration);
      // A day at a time, so that rows far apart do not need all the switches of a timer at once.
      while (segment.end < time) {
        for (segment of system.timetable.segments(programme, segment.end, Math.min(segment.end + DAY, time)))
          system.advance(trajectory, segment);
      }
      const { values } = system.observe(trajectory, segment.after);
      watch(time, trajectory.x, values);
      yield { time, values: signals.map(({ unit }, i) => fromInternal(values[i], unit)) };
    }
  }
  return { columns, rows: { [Symbol.iterator]: rows } };
}

/** Warns once of each component that goes negative, and once of a column that is no number. */
function watchdog(
  { states }: System,
  columns: string[],
  warn: SimulationOptions["warn"],
): (time: number, x: Float64Array, values: Float64Array) => void {
  const unlimited = new Map(
    [...states.entries()].filter(([, s]) => s.component && !s.nonNegative && s.kind !== "fixed"),
  );
  let finite = true;
  return (time, x, values) => {
    const day = +(time / DAY).toFixed(3);
    for (const [slot, { name, scale, component }] of unlimited) {
      if (!(x[slot] < -1e-3 * scale)) continue;
      warn?.(`${name} is negative at day ${day}: nothing in the model limits its uptake.`);
      for (const [other, state] of unlimited) if (state.component === component) unlimited.delete(other);
    }
    const broken = finite ? values.findIndex((value) => !Number.isFinite(value)) : -1;
    if (broken < 0) return;
    finite = false;
    warn?.(`${columns[broken]} is not a finite number at day ${day}: look for a division by zero or a log(0).`);
  };
}

export function typicalOf({ plant }: PlantModel, name: string): number | undefined {
  const sensor = plant.sensors.get(name);
  return sensor?.typical === undefined ? undefined : toInternal(sensor.typical, sensor.unit);
}

/** The sensors whose readings drive the model. */
export function inputSensors({ equations, model }: Flowsheet): string[] {
  const driving = equations.inputs.flatMap((input) => (input.kind === "sensor" ? input.sensor : []));
  return [...new Set([...driving, ...[model.plant.cycle?.startsOn ?? []].flat()])];
}

/** The sensor that starts the cycles, if the model takes nothing from it but the times of its readings. */
export function bareStartSignal({ equations, model }: Flowsheet): string | undefined {
  const name = model.plant.cycle?.startsOn;
  return equations.inputs.some((input) => input.kind === "sensor" && input.sensor === name) ? undefined : name;
}

/** Recorded inputs, with a sensor's typical value where it has no record. With no record at all, cycles run back to back. */
export function programmeFor(flowsheet: Flowsheet, recorded: ReadonlyMap<string, Series>, origin = 0): Programme {
  const { plant } = flowsheet.model;
  const all = new Map(recorded);
  for (const name of inputSensors(flowsheet).filter((sensor) => !recorded.has(sensor))) {
    const isSignal = name === bareStartSignal(flowsheet);
    const typical =
      typicalOf(flowsheet.model, name) ??
      (isSignal && recorded.size === 0 ? 1 : undefined) ??
      plant.file.fail(
        ["sensors", name],
        isSignal
          ? "it starts the cycles, and the data has no reading of it. Give it a column, or remove cycle.startsOn."
          : "the model needs this input. Give it a typical value, or a column in the data.",
      );
    all.set(name, constantSeries(typical));
  }
  const cycleStarts = recorded.get(plant.cycle?.startsOn ?? "")?.times;
  return { origin, series: (name) => all.get(name) as Series, cycleStarts };
}

import { DAY } from "../plant/time.ts";
import { fromInternal, toInternal } from "../plant/units.ts";
import { buildFlowsheet, type Flowsheet } from "./flowsheet/flowsheet.ts";
import type { PlantModel } from "./plant-model.ts";
import type { Programme } from "./programme.ts";
import { constantSeries, lineAt, type Series } from "./series.ts";
import { Starter, usualDrive } from "./start.ts";
import { System } from "./system.ts";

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
  /** Values are in each column's own unit. */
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

  function* rows(): Generator<{ time: number; values: number[] }> {
    const starter = new Starter(system);
    const trajectory = system.from(starter.dials());
    starter.start(
      trajectory,
      usualDrive(system, (name) => typicalOf(model, name) ?? lineAt(programme.series(name), 0, true)[0]),
    );
    const unlimited = new Set(
      system.states.filter((state) => state.component && !state.nonNegative && state.kind !== "fixed"),
    );

    for (let row = 0; row <= Math.ceil(duration / every); row++) {
      const time = Math.min(row * every, duration);
      const { timetable } = system;
      const segments =
        time === 0 ? [timetable.opening(programme, 0)] : timetable.segments(programme, (row - 1) * every, time);
      for (const segment of segments) system.advance(trajectory, segment);
      for (const state of unlimited) {
        if (trajectory.x[system.states.indexOf(state)] > -1e-3 * state.scale) continue;
        warn?.(`${state.name} is negative at day ${+(time / DAY).toFixed(3)}: nothing in the model limits its uptake.`);
        for (const other of unlimited) if (other.component === state.component) unlimited.delete(other);
      }
      const { values } = system.observe(trajectory, segments[segments.length - 1].after);
      yield { time, values: signals.map(({ unit }, i) => fromInternal(values[i], unit)) };
    }
  }
  return { columns, rows: rows() };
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

/** Recorded inputs, with a sensor's typical value where it has no record. */
export function programmeFor(flowsheet: Flowsheet, recorded: ReadonlyMap<string, Series>, origin = 0): Programme {
  const { plant } = flowsheet.model;
  const all = new Map(recorded);
  for (const name of inputSensors(flowsheet).filter((sensor) => !recorded.has(sensor))) {
    const typical =
      typicalOf(flowsheet.model, name) ??
      plant.file.fail(
        ["sensors", name],
        "the model needs this input. Give it a typical value, or a column in the data.",
      );
    all.set(name, constantSeries(typical));
  }
  const cycleStarts = recorded.get(plant.cycle?.startsOn ?? "")?.times;
  return { origin, series: (name) => all.get(name) as Series, cycleStarts };
}

import type { Trace } from "../../estimator/fit/problem.ts";
import { between } from "../../model/series.ts";
import { InputError, quoted, suggest } from "../../plant/input-error.ts";
import type { Sensor } from "../../plant/sensor.ts";
import { fromInternal, parseQuantity } from "../../plant/units.ts";
import { type Experiment, refuse } from "./experiment.ts";
import type { Run } from "./runs.ts";

/** A trace in its sensor's unit, with its times. */
export interface Readings extends Trace {
  run: Run;
  sensor: Sensor;
  times: number[];
}

/** The sensors to fit, each with the noise that the experiment gives it. */
export function fittedSensors({ plant, signals }: Experiment): Sensor[] {
  const measuring = new Map([...plant.sensors].filter(([, { measures }]) => measures !== undefined));
  if (measuring.size === 0)
    plant.file.fail(
      ["sensors"],
      "none measures anything, so there is nothing to fit. Give one a key like measures: tank.S_O.",
    );
  if (!signals?.length) return [...measuring.values()];
  return signals.map(({ name, noise, place }) => {
    const sensor =
      measuring.get(name) ??
      refuse(place, [], `${quoted(name)} is no measuring sensor of ${plant.name}. ${suggest(name, measuring.keys())}`);
    return noise === undefined
      ? sensor
      : { ...sensor, noise: { absolute: place.at(["noise"], () => noiseIn(noise, sensor)), relative: 0 } };
  });
}

function noiseIn(text: string, { unit }: Sensor): number {
  if (Number(text) > 0) return Number(text);
  const given = parseQuantity(text, unit);
  const size = (given.value - given.unit.offset) / unit.factor;
  if (size > 0) return size;
  throw new InputError("must be more than zero.");
}

export function readingsIn(run: Run, sensors: Sensor[]): Readings[] {
  const found = sensors.flatMap((sensor): Readings[] => {
    const { name, unit, range, noise } = sensor;
    const { times, values } = between(
      run.record.get(name) ?? { times: [], values: [] },
      run.fittedFrom - 1e-3,
      run.to - 1e-3,
    );
    if (times.length === 0) return [];
    const observed = Float64Array.from(values, (value) => fromInternal(value, unit));
    // A purely relative noise would give a reading of zero an infinite weight.
    const smallest = 0.01 * observed.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0) || 1;
    const deviations =
      noise && observed.map((value) => noise.absolute + noise.relative * Math.max(Math.abs(value), smallest));
    return [{ run, sensor, times, signal: name, observed, range, noise: deviations }];
  });
  if (found.length > 0) return found;
  const names = sensors.map(({ name }) => name).join(", ");
  throw new InputError(
    `${run.name} has no readings of ${names} in the time that is fitted. Check the columns' names, the times and the warm-up.`,
  );
}

import type { Tick } from "../ingest/log.ts";
import { type InputRecord, MAX_READINGS } from "../model/input-record.ts";
import { insert, type Series } from "../model/series.ts";
import { InputError, quoted, suggest } from "../plant/input-error.ts";
import type { Plant } from "../plant/plant.ts";
import type { Quality, Reading } from "../plant/reading.ts";
import type { Sensor } from "../plant/sensor.ts";
import { toInternal } from "../plant/units.ts";

/** In the year 5138. A count of microseconds lies beyond it. */
const LATEST = 1e14;
const QUALITIES: unknown[] = ["good", "uncertain", "bad"] satisfies Quality[];

export function checkedEntry(plant: Plant, given: unknown): Reading | Tick {
  if (typeof given !== "object" || given === null || !("tick" in given)) return checkedReading(plant, given);
  return { tick: checkedTime("A tick", given.tick) };
}

/** A copy, so that the caller may use its object again. */
function checkedReading({ name, sensors }: Plant, given: unknown): Reading {
  const { sensor, time, value, quality = "good" } = Object(given);
  if (typeof sensor !== "string") throw new InputError("A reading must be an object like { sensor, time, value }.");
  if (!sensors.has(sensor))
    throw new InputError(`${quoted(sensor)} is no sensor of ${name}. ${suggest(sensor, sensors.keys())}`);
  const subject = `A reading of ${sensor}`;
  const reading = { sensor, time: checkedTime(subject, time), value, quality };
  if (!Number.isFinite(value))
    throw new InputError(`${subject} at ${time} has the value ${shown(value)}. Give a finite number, or leave it out.`);
  if (!QUALITIES.includes(quality))
    throw new InputError(`${subject} at ${time} has the quality ${shown(quality)}. Give good, uncertain or bad.`);
  return reading;
}

function checkedTime(subject: string, time: unknown): number {
  if (typeof time === "number" && time >= 0 && time < LATEST) return Math.round(time);
  throw new InputError(`${subject} has the time ${shown(time)}. Give milliseconds since 1970, as Date.parse does.`);
}

function shown(given: unknown): string {
  if (typeof given === "string") return quoted(given);
  return given == null || typeof given === "number" ? String(given) : `of type ${typeof given}`;
}

/** The usable readings of the wanted sensors, in time order and in internal units. */
export function recordOf(plant: Plant, readings: Iterable<unknown>, wanted: string[]): InputRecord {
  if (typeof readings?.[Symbol.iterator] !== "function")
    throw new InputError("The readings must be an array, or another iterable that is not asynchronous.");
  const usable: Reading[] = [];
  let count = 0;
  for (const given of readings) {
    if (++count > MAX_READINGS) throw new InputError(`The readings pass the limit of ${MAX_READINGS}. Thin them out.`);
    const reading = checkedReading(plant, given);
    if (reading.quality !== "bad" && wanted.includes(reading.sensor)) usable.push(reading);
  }
  if (usable.length === 0) throw new InputError(`There is no usable reading of ${wanted.join(", ")}.`);

  const record = new Map<string, Series>();
  for (const { sensor, time, value } of usable.sort((a, b) => a.time - b.time)) {
    const series = record.get(sensor) ?? { times: [], values: [] };
    insert(series, time, toInternal(value, (plant.sensors.get(sensor) as Sensor).unit));
    record.set(sensor, series);
  }
  return record;
}

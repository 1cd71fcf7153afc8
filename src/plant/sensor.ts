import { z } from "zod";
import { field, quantity, readQuantity, unitField } from "./fields.ts";
import { InputError } from "./input-error.ts";
import { type Feed, sensorMqttSchema, sourceOf, topicField } from "./sources.ts";
import { fromInternal, KINDS, parseQuantity, type Unit } from "./units.ts";
import type { YamlFile } from "./yaml-file.ts";

/** Its numbers are in its own unit, as its readings are. Durations are in days. */
export interface Sensor {
  name: string;
  unit: Unit;
  /** Such as `aerobic.S_NH`. A sensor without it is an input, or is only recorded. */
  measures?: string;
  range?: [low: number, high: number];
  /** Standard deviation: a fixed part, plus a share of the reading. */
  noise?: { absolute: number; relative: number };
  lag?: number;
  /** Stands in before the first reading. */
  typical?: number;
  /** How often it reports, or `irregular` for one that is never called silent. Learnt when not given. */
  every?: number | "irregular";
  /** In place of `every`: it reports only changes, and its value stands until the next. */
  onChange?: boolean;
  topic: string;
  /** None for a sensor that no plant file lists. */
  feed?: Feed;
  column?: string;
}

export const sensorName = z
  .string()
  .regex(/^[^\p{Cc}]{1,128}$/u, "must be 1 to 128 characters, with no control characters.")
  .refine((name) => !(name in Object.prototype), "is a reserved word. Choose another name.");

export const sensorSchema = z.strictObject({
  unit: unitField,
  measures: z.string().optional(),
  range: z.tuple([z.string(), z.string()], "must be [lowest, highest].").optional(),
  noise: z.string().optional(),
  lag: quantity(KINDS.duration).optional(),
  typical: z.string().optional(),
  every: field((text) =>
    text === "irregular" || text === "on-change" ? text : readQuantity(text, KINDS.duration, "positive"),
  ).optional(),
  topic: topicField.optional(),
  mqtt: sensorMqttSchema.optional(),
  column: z.string().optional(),
});

export function toSensor(file: YamlFile, plant: string, name: string, entry: z.output<typeof sensorSchema>): Sensor {
  const { unit, range, noise, typical, every } = entry;
  const at = <T>(key: string, read: () => T): T => file.at(["sensors", name, key], read);
  const { topic, feed } = sourceOf(file, plant, name, entry);
  return {
    ...entry,
    name,
    range: range && at("range", () => readRange(range, unit)),
    noise: noise === undefined ? undefined : at("noise", () => readNoise(noise, unit)),
    typical: typical === undefined ? undefined : at("typical", () => inOwnUnit(typical, unit)),
    every: every === "on-change" ? undefined : every,
    onChange: every === undefined ? feed.format === "sparkplug" : every === "on-change",
    topic,
    feed,
  };
}

const isBare = (text: string): boolean => text.trim() !== "" && Number.isFinite(Number(text));

function inOwnUnit(text: string, unit: Unit): number {
  return isBare(text) ? Number(text) : fromInternal(parseQuantity(text, unit).value, unit);
}

function readRange([lowest, highest]: [string, string], unit: Unit): [number, number] {
  const range: [number, number] = [inOwnUnit(lowest, unit), inOwnUnit(highest, unit)];
  if (range[0] >= range[1]) throw new InputError("must be [lowest, highest], the lowest first.");
  return range;
}

function readNoise(text: string, unit: Unit): Sensor["noise"] {
  const noise = { absolute: 0, relative: 0 };
  for (const part of text.split(/(?<!\de)\+/i).map((term) => term.trim())) {
    if (part.endsWith("%")) noise.relative += readQuantity(part, KINDS.number, "share");
    else if (isBare(part)) noise.absolute += Number(part);
    else {
      // A noise is a difference, so the zero of a temperature scale plays no part.
      const given = parseQuantity(part, unit);
      noise.absolute += (given.value - given.unit.offset) / unit.factor;
    }
  }
  if (noise.absolute < 0 || noise.absolute + noise.relative === 0) throw new InputError("must be more than zero.");
  return noise;
}

import { z } from "zod";
import { InputError, quoted, suggest } from "./input-error.ts";
import { gallonsHint, looksLikeQuantity, parseQuantity, parseUnit, sameKind, type Unit } from "./units.ts";

/** A constant in internal units, or the name of the sensor that gives it. */
export type Source = number | string;

export type Sign = "positive" | "not negative" | "share" | "any";

/** A field of text that `read` turns into a value, or refuses with an InputError. */
export function field<T>(read: (text: string) => T): z.ZodType<T, string> {
  return z.string().transform((text, context) => {
    try {
      return read(text);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.issues.push({ code: "custom", message: error.message, input: text, continue: true });
      return z.NEVER;
    }
  });
}

export function readQuantity(text: string, kind: Unit, sign: Sign): number {
  const { value } = parseQuantity(text, kind);
  if (sign === "positive" && value <= 0) throw new InputError(`${quoted(text)} must be more than zero.`);
  if (sign === "not negative" && value < 0) throw new InputError(`${quoted(text)} must not be negative.`);
  if (sign === "share" && (value < 0 || value > 1))
    throw new InputError(`${quoted(text)} must lie between 0 and 1, or 0 % and 100 %.`);
  return value;
}

export type SensorUnits = ReadonlyMap<string, Unit>;

export function readSensorName(text: string, kind: Unit | undefined, sensors: SensorUnits): string {
  const unit = sensors.get(text);
  if (!unit) throw new InputError(`${quoted(text)} is not listed under sensors. ${suggest(text, sensors.keys())}`);
  if (kind && !sameKind(unit, kind))
    throw new InputError(
      `the sensor ${quoted(text)} is in ${unit.text}, but a unit like ${kind.text} is needed here.${gallonsHint(unit.text)}`,
    );
  return text;
}

export function readSource(text: string, kind: Unit, sign: Sign, sensors: SensorUnits): Source {
  const constant = !sensors.has(text) && looksLikeQuantity(text);
  return constant ? readQuantity(text, kind, sign) : readSensorName(text, kind, sensors);
}

/** Makes the fields that may name one of a plant's sensors. */
export interface SensorFields {
  source(kind: Unit, sign?: Sign): z.ZodType<Source, string>;
  sensor(kind?: Unit): z.ZodType<string, string>;
}

export function sensorFields(sensors: SensorUnits): SensorFields {
  return {
    source: (kind, sign = "not negative") => field((text) => readSource(text, kind, sign, sensors)),
    sensor: (kind) => field((text) => readSensorName(text, kind, sensors)),
  };
}

export function quantity(kind: Unit, sign: Sign = "positive"): z.ZodType<number, string> {
  return field((text) => readQuantity(text, kind, sign));
}

export const unitField = field(parseUnit);

export const flag = field((text) => {
  if (!/^(true|false|yes|no)$/i.test(text)) throw new InputError("must be true or false.");
  return /^(true|yes)$/i.test(text);
});

export const identifier = z
  .string()
  .regex(/^[A-Za-z][A-Za-z0-9_]{0,63}$/, "must start with a letter and hold only letters, digits and _.");

export const formatVersion = z.literal("1", "must be 1. A later version needs a newer sludgetwin.").optional();

import type { Quality } from "../plant/reading.ts";
import type { Sensor } from "../plant/sensor.ts";
import type { Feed } from "../plant/sources.ts";
import { LocalTime } from "./files/local-time.ts";
import { qualityCode, qualityOfCode, qualityOfWord } from "./files/quality.ts";
import type { Reason } from "./refusal.ts";

export type FedSensor = Sensor & { feed: Feed };

/** A reading as a device sends it, perhaps without a time. */
export interface Sample {
  time?: number;
  value: number;
  quality: Quality;
}

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const NOT_FINITE = /^[+-]?(nan|inf|infinity)$/i;
const ISO_TIME = /^(\d{4}-\d\d-(\d\d))[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d(?::?\d\d)?)?$/i;

const PER_SECOND = { "epoch-s": 1, "epoch-ms": 1e3, "epoch-us": 1e6, "epoch-ns": 1e9 };
/** From 1973 to 5138. A count in the wrong unit, or from a clock that was never set, falls outside. */
const EPOCH_MS = { least: 1e11, most: 1e14 };

/** In the sensor's unit. True and false stand for 1 and 0 where that unit is `-`. */
export function readValue(given: unknown, { unit, feed: { conversion } }: FedSensor): number | Reason {
  const isSwitch = unit.factor === 1 && unit.dimension.every((power) => power === 0);
  const sent = typeof given === "number" ? given : numberIn(given, isSwitch);
  if (typeof sent === "string") return sent;
  // Rounded, so that 3 times 0.1 is stored as 0.3.
  const value = conversion ? Number((sent * conversion.gain + conversion.shift).toPrecision(14)) : sent;
  return Number.isFinite(value) ? value : "not a finite number";
}

function numberIn(given: unknown, isSwitch: boolean): number | Reason {
  // JavaScript's JSON encoder writes NaN as null.
  if (given === null) return Number.NaN;
  if (typeof given === "object") return "malformed payload";
  const text = String(given);
  if (isSwitch && /^(true|false|on|off)$/i.test(text)) return Number(/^(true|on)$/i.test(text));
  return NUMBER.test(text) || NOT_FINITE.test(text) ? Number(text) : "malformed payload";
}

export function readTime(given: unknown, format: Feed["timeFormat"], timezone: string): number | Reason {
  if (given instanceof Date) return sinceEpoch(given.getTime());
  if (format !== "iso" && format !== "local") {
    const isCount = typeof given === "number" || (typeof given === "string" && NUMBER.test(given));
    return isCount ? sinceEpoch(Math.round((Number(given) * 1000) / PER_SECOND[format])) : "invalid time";
  }
  const match = typeof given === "string" && ISO_TIME.exec(given);
  if (!match) return "invalid time";
  const [, date, day, clock, zone] = match;
  if (!zone && format === "iso") return "time without a zone";
  const offset = !zone || zone.length === 1 ? "Z" : `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : "00"}`;
  const time = Date.parse(`${date}T${clock}${offset}`);
  // Date takes 30 February for a day in March.
  if (!(time >= 0) || (Number(day) > 28 && new Date(date).getUTCDate() !== Number(day))) return "invalid time";
  return zone ? time : fromLocal(time, timezone);
}

export const sinceEpoch = (time: number): number | Reason =>
  time >= EPOCH_MS.least && time < EPOCH_MS.most ? time : "invalid time";

/** In the hour that the clocks repeat, the pass that is nearer to now. */
function fromLocal(wall: number, timezone: string): number | Reason {
  const distance = (instant: number): number => Math.abs(instant - Date.now());
  return new LocalTime(timezone).instantsOf(wall).sort((a, b) => distance(a) - distance(b))[0] ?? "invalid time";
}

/** A code counts only under a declared convention, as 0 is good in OPC UA and bad in OPC DA. */
export function readQuality(given: unknown, codes: Feed["qualityCodes"]): Quality | undefined {
  if (given === undefined || codes === "ignore") return "good";
  if (typeof given === "object") return undefined;
  // An OPC UA status that has passed through a signed integer is negative.
  const code = typeof given === "number" && Number.isInteger(given) ? given >>> 0 : qualityCode(String(given));
  return code === undefined ? qualityOfWord(String(given)) : codes && qualityOfCode(code, codes);
}

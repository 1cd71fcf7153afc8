import type { Quality } from "../plant/reading.ts";
import { qualityOfWord } from "./files/quality.ts";
import type { Reason } from "./refusal.ts";

export const MAX_PAYLOAD_BYTES = 4096;
export const MAX_MESSAGE_BYTES = 2 ** 20;

/** A reading as a device sends it, perhaps without a time. */
export interface Sample {
  time?: number;
  value: number;
  quality: Quality;
}

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const NOT_FINITE = /^[+-]?(nan|inf|infinity)$/i;
/** Python's JSON encoder writes these, though JSON has no such words. */
const NOT_FINITE_IN_JSON = /"value"\s*:\s*[+-]?(nan|inf)/i;
const ISO_TIME = /^(\d{4}-\d\d-(\d\d))[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d(?::?\d\d)?)?$/i;

/** `isSwitch` lets true and false stand for 1 and 0. */
export function readPayload(payload: Buffer, isSwitch: boolean): Sample | Reason {
  if (payload.length > MAX_PAYLOAD_BYTES) return "oversized payload";
  const text = payload.toString().trim();
  const fields = text.startsWith("{") ? parseObject(text) : { value: text };
  if (!fields) return NOT_FINITE_IN_JSON.test(text) ? "not a finite number" : "malformed payload";
  // A time under another name must not pass for a reading taken now.
  if (fields.time === undefined && Object.keys(fields).some((key) => key !== "value" && key !== "quality"))
    return "malformed payload";

  const value = readValue(fields.value, isSwitch);
  if (typeof value === "string") return value;
  const time = fields.time === undefined ? undefined : readTime(fields.time);
  if (typeof time === "string") return time;
  const quality = fields.quality === undefined ? "good" : readQuality(fields.quality);
  return quality ? { time, value, quality } : "invalid quality";
}

function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function readValue(given: unknown, isSwitch: boolean): number | Reason {
  // JavaScript's JSON encoder writes NaN as null.
  if (given === null) return "not a finite number";
  if (typeof given === "object") return "malformed payload";
  const text = String(given);
  if (isSwitch && /^(true|false)$/i.test(text)) return Number(text.toLowerCase() === "true");
  if (!NUMBER.test(text) && !NOT_FINITE.test(text)) return "malformed payload";
  return Number.isFinite(Number(text)) ? Number(text) : "not a finite number";
}

function readTime(given: unknown): number | Reason {
  const match = typeof given === "string" && ISO_TIME.exec(given);
  if (!match) return "invalid time";
  const [, date, day, clock, zone] = match;
  if (!zone) return "time without a zone";
  const offset = /z/i.test(zone) ? "Z" : `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : "00"}`;
  const time = Date.parse(`${date}T${clock}${offset}`);
  // Date takes 30 February for a day in March.
  return time >= 0 && new Date(date).getUTCDate() === Number(day) ? time : "invalid time";
}

function readQuality(given: unknown): Quality | undefined {
  return typeof given === "string" || typeof given === "boolean" ? qualityOfWord(String(given)) : undefined;
}

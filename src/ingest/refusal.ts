import type { Logger } from "pino";
import type { Reading } from "../plant/reading.ts";
import { isoTime, SECOND } from "../plant/time.ts";

/** Why a message is not used, and what would mend it. */
const REMEDIES = {
  "malformed payload": 'Send a number, or {"time": "2026-01-31T12:00:00Z", "value": 1.5}.',
  "oversized payload": "Send one reading in at most 4 KiB, or up to 10,000 in at most 1 MiB.",
  "nested too deeply": "Nest at most 32 levels.",
  "nothing at the path": "Check the paths under mqtt in the plant file against this message.",
  "tag not in the birth": "Give the sensor the metric's full name as its tag.",
  "data before the birth": "Aliases mean nothing until the node sends its births again.",
  "not a finite number": "Send nothing while there is no value, or a number with the quality bad.",
  "invalid time": "Send ISO 8601 from 1970 on, such as 2026-01-31T12:00:00Z, or check mqtt.time and mqtt.timeFormat.",
  "time without a zone": "End the time with Z or an offset such as +01:00, or set mqtt.timeFormat to local.",
  "invalid quality": "Send good, uncertain or bad, or say under mqtt.qualityCodes what the numbers mean.",
  "time far in the future": "It is more than a day ahead. Set the device's clock.",
  "clock ahead of the plant": "The reading is stored, but the twin does not use it. Set the device's clock.",
  "unknown sensor": "Add the sensor to the plant file, or publish on the topic given there.",
  "unknown plant": "Check the plant's name in the topic.",
  "unknown topic": "Publish on sludgetwin/<plant>/<sensor>, or give a sensor this topic.",
} as const;

export type Reason = keyof typeof REMEDIES;

export interface Refusal {
  plant: string | null;
  sensor: string | null;
  reason: Reason;
  example: string;
}

export interface RefusalCounter {
  count(refusal: Refusal, wallTime: number): void;
}

export function refusedReading(plant: string, { sensor, time, value }: Reading, reason: Reason): Refusal {
  return { plant, sensor, reason, example: `${value} at ${isoTime(time)}` };
}

export const EXCERPT_LENGTH = 120;

/** Outside text, made short and printable. */
export function excerpt(text: string): string {
  const short = text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH - 3)}...` : text;
  return short.replace(/[\p{Cc}\p{Cs}]/gu, "\ufffd");
}

const QUIET = 10 * SECOND;

/** Logs a plant's refusals for one reason at most once in a while, with the number left out since the last. */
export function refusalReporter(log: Logger): (refusal: Refusal) => void {
  const reported = new Map<string, { at: number; unlogged: number }>();
  return (refusal) => {
    const key = `${refusal.reason}/${refusal.plant}`;
    const last = reported.get(key);
    if (last && performance.now() - last.at < QUIET) {
      last.unlogged++;
      return;
    }
    reported.set(key, { at: performance.now(), unlogged: 0 });
    log.warn({ ...refusal, unlogged: last?.unlogged }, `Rejected: ${refusal.reason}. ${REMEDIES[refusal.reason]}`);
  };
}

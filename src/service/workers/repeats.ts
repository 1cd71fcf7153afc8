import type { Reading } from "../../plant/reading.ts";
import { HOUR } from "../../plant/time.ts";

/** How many readings of each sensor are remembered. */
export const REMEMBERED = 1000;

const QUALITIES = ["good", "uncertain", "bad"];

/** Each sensor's last readings, in order of arrival. */
export type Remembered = Map<string, { times: number[]; values: number[]; qualities: number[] }>;

/**
 * For a log that may hold a reading twice. What it remembers is part of the checkpoint, so every worker drops the same.
 * A reading from before all that is remembered cannot be told from a repeat, and counts as one unless it is recent.
 */
export function isRepeat(remembered: Remembered, { sensor, time, value, quality }: Reading, now: number): boolean {
  const own = remembered.get(sensor) ?? { times: [], values: [], qualities: [] };
  remembered.set(sensor, own);
  const { times, values, qualities } = own;
  const code = QUALITIES.indexOf(quality);
  for (let i = times.indexOf(time); i >= 0; i = times.indexOf(time, i + 1))
    if (values[i] === value && qualities[i] === code) return true;
  if (times.length === REMEMBERED) {
    if (time < now - HOUR && times.every((other) => other >= time)) return true;
    for (const list of [times, values, qualities]) list.shift();
  }
  times.push(time);
  values.push(value);
  qualities.push(code);
  return false;
}

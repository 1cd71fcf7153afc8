import type { Reading } from "../../plant/reading.ts";
import { MINUTE, SECOND } from "../../plant/time.ts";
import { byTheMinute } from "./thin.ts";
import type { Sample, Watch } from "./watch.ts";

const HOLD_EVERY = 5 * MINUTE;

/** The samples of a sensor that reports on change, with its standing value filled in between them. */
export function withHeldValues(watch: Watch, readings: Reading[], start: number, end: number): Sample[] {
  const held: Sample[] = [];
  const passed: Sample[] = [];
  let due = start + HOLD_EVERY;
  const holdBefore = (time: number): void => {
    for (; due < time; due += HOLD_EVERY) held.push(...watch.held(due));
  };
  let previous = Number.NEGATIVE_INFINITY;
  for (const reading of readings) {
    const justBefore = reading.time - SECOND;
    holdBefore(justBefore);
    // An input is interpolated, so without this its change would be spread back to the last sample.
    if (!watch.isProbe && justBefore > Math.max(start, previous + MINUTE)) held.push(...watch.held(justBefore));
    passed.push(...watch.take(reading));
    previous = reading.time;
  }
  holdBefore(end);
  return [...held, ...watch.held(end), ...byTheMinute(passed)].sort((a, b) => a.time - b.time);
}

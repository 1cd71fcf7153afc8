import type { Reading } from "../plant/reading.ts";
import { DAY, MINUTE } from "../plant/time.ts";
import type { ClockState } from "./clock.ts";

/** A time further ahead than this, of both the wall clock and plant time, is not stored. */
const MAX_AHEAD = DAY;

export function isFarAhead({ time }: Reading, clock: ClockState, wallTime: number): boolean {
  return time > Math.max(wallTime, clock.now ?? 0) + MAX_AHEAD;
}

/** For a reading without a time: the wall time, moved on past the sensor's last. Two equal numbers are two readings. */
export function nextStamp(wallTime: number, lastStamp = 0): number {
  const next = lastStamp + 1;
  // A long way ahead means that the computer's clock was set back.
  return next > wallTime && next < wallTime + MINUTE ? next : wallTime;
}

import { MINUTE } from "../../plant/time.ts";
import type { Recorded } from "./curve.ts";
import { leastResponse } from "./cutter.ts";

/** Why a respirogram says nothing of the sludge. */
export const FAULTS = {
  gap: "readings are missing",
  stuck: "the oxygen probe is stuck",
  dry: "the oxygen does not answer the dose",
  short: "the dose is much smaller than stated",
  misfit: "no model fits the curve",
} as const;

export type Fault = keyof typeof FAULTS;

const SHORTEST = 4 * MINUTE;
const FEWEST_POINTS = 8;
const LONGEST_GAP = 2.5 * MINUTE;
const STUCK_FOR = 3 * MINUTE;

/** What shows in the readings themselves. */
export function faultOf({ injected, before, points }: Recorded, noise: number): Fault | undefined {
  const times = [injected, ...points.map(({ time }) => time)];
  const hasGap = times.some((time, i) => i > 0 && time - times[i - 1] > LONGEST_GAP);
  if (Number.isNaN(before) || hasGap || points.length < FEWEST_POINTS || times[points.length] - injected < SHORTEST)
    return "gap";

  // A coarse probe may well rest on one value at the baseline, or at zero, but not from the start nor on the way down.
  let since = 0;
  for (const [i, { time, oxygen }] of points.entries()) {
    if (oxygen !== points[since].oxygen) since = i;
    const mayRest = oxygen <= 0 || (since > 0 && before - oxygen < 3 * leastResponse(noise));
    if (time - points[since].time >= STUCK_FOR && !mayRest) return "stuck";
  }
  // The third lowest, because the lowest may be spikes.
  const low = points.map(({ oxygen }) => oxygen).sort((a, b) => a - b)[2];
  return before - low < leastResponse(noise) ? "dry" : undefined;
}

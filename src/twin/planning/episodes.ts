import type { EstimateEvent } from "../../plant/events.ts";
import { DAY } from "../../plant/time.ts";
import { SETBACK } from "../acclimatisation.ts";
import type { Uncertain } from "../reactor/tracker.ts";

export const AFFINITIES = ["K_S1", "K_I"] as const;

/** Fewer days than this do not show a curve. */
export const FEWEST_DAYS = 7;
const Z_95 = 1.96;

/** What the twin made of both constants at one time, in mg/l. */
export type Sighting = { time: number } & Record<(typeof AFFINITIES)[number], Uncertain>;

/** The last well-founded estimates of each day. */
export function dailySightings(estimates: EstimateEvent[]): Sighting[] {
  const moments = new Map<string, Partial<Sighting>>();
  for (const { time, parameter, value, low, high, identifiable } of estimates) {
    if (!identifiable || !AFFINITIES.some((name) => name === parameter)) continue;
    moments.set(time, { ...moments.get(time), [parameter]: { value, deviation: (high - low) / (2 * Z_95) } });
  }
  const days = new Map<number, Sighting>();
  for (const [text, { K_S1, K_I }] of moments) {
    const time = Date.parse(text);
    if (K_S1 && K_I) days.set(Math.floor(time / DAY), { time, K_S1, K_I });
  }
  return [...days.values()];
}

/** The newest stretch between two changes of surfactant that is long enough to fit. */
export function newestEpisode(days: Sighting[]): Sighting[] | undefined {
  const episodes: Sighting[][] = [[]];
  for (const day of days) {
    const setBack = episodes[0]
      .slice(-3)
      .some(({ K_S1, K_I }) => day.K_S1.value > SETBACK * K_S1.value || K_I.value > SETBACK * day.K_I.value);
    if (setBack) episodes.unshift([]);
    episodes[0].push(day);
  }
  return episodes.find(({ length }) => length >= FEWEST_DAYS);
}

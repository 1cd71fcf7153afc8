import type { Series } from "../series.ts";

export const SWITCHING_FUNCTIONS = ["s1", "s2", "s3"] as const;
export type Switching<T> = Record<(typeof SWITCHING_FUNCTIONS)[number], T>;

export interface OxygenAffinities {
  K_OH: number;
  K_OA: number;
}

/** Eqs. 5 to 7 of Derco et al. (2001): the shares of the time that are aerobic, anoxic, and aerobic for nitrifiers. */
export function meanSwitching(oxygen: readonly number[], { K_OH, K_OA }: OxygenAffinities): Switching<number> {
  // A probe in an anoxic tank reads a little below zero at times.
  const mean = (K: number): number => oxygen.reduce((sum, S) => sum + (S > 0 ? S / (K + S) : 0), 0) / oxygen.length;
  const s1 = mean(K_OH);
  return { s1, s2: 1 - s1, s3: mean(K_OA) };
}

/** The means of each cycle that has readings, dated at its start. Without `cycle`, in milliseconds, there is one. */
export function switchingByCycle(oxygen: Series, affinities: OxygenAffinities, cycle?: number): Switching<Series> {
  const [origin] = oxygen.times;
  const byStart = new Map<number, number[]>();
  for (const [i, time] of oxygen.times.entries()) {
    const start = cycle === undefined ? origin : time - ((time - origin) % cycle);
    if (!byStart.has(start)) byStart.set(start, []);
    byStart.get(start)?.push(oxygen.values[i]);
  }
  const times = [...byStart.keys()];
  const means = [...byStart.values()].map((readings) => meanSwitching(readings, affinities));
  const series = (name: keyof Switching<number>): Series => ({ times, values: means.map((mean) => mean[name]) });
  return { s1: series("s1"), s2: series("s2"), s3: series("s3") };
}

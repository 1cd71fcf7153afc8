import { DAY } from "../../plant/time.ts";

const BINS = 48;
/** In visits to a bin: about a week. */
const MEMORY = 14;

/** A quantity's usual value at each time of day. */
export interface DailyPattern {
  values: Float64Array;
  visits: Float64Array;
}

export const newPattern = (): DailyPattern => ({ values: new Float64Array(BINS), visits: new Float64Array(BINS) });

const position = (time: number): number => ((((time % DAY) + DAY) % DAY) / DAY) * BINS;

export function observe({ values, visits }: DailyPattern, time: number, value: number): void {
  const bin = Math.round(position(time)) % BINS;
  values[bin] += (value - values[bin]) / Math.min(++visits[bin], MEMORY);
}

/** Undefined for a time of day that has not been seen. */
export function usualAt({ values, visits }: DailyPattern, time: number): number | undefined {
  const at = position(time);
  const [before, after] = [Math.floor(at), Math.ceil(at) % BINS];
  if (visits[before] === 0 || visits[after] === 0) return undefined;
  return values[before] + (at - before) * (values[after] - values[before]);
}

import type { Series } from "./series.ts";

export type InputRecord = ReadonlyMap<string, Series>;

/** A record is held in memory. */
export const MAX_READINGS = 10_000_000;

/** From the first reading of any series to the last, and the step before that last one. */
export function extentOf(record: InputRecord): { first: number; last: number; lastStep: number } {
  const all = [...record.values()];
  const [last, before = last] = [...new Set(all.flatMap(({ times }) => times.slice(-2)))].sort((a, b) => b - a);
  return { first: Math.min(...all.map(({ times }) => times[0])), last, lastStep: last - before };
}

/** The record `copies` times over, each `period` after the one before, with time counted from `origin`. */
export function repeated(record: InputRecord, origin: number, period: number, copies: number): InputRecord {
  const repeat = ({ times, values }: Series): Series => {
    const length = times.length * copies;
    const at = (i: number): number => times[i % times.length] - origin + Math.floor(i / times.length) * period;
    return {
      times: Array.from({ length }, (_, i) => at(i)),
      values: Array.from({ length }, (_, i) => values[i % times.length]),
    };
  };
  return new Map([...record].map(([name, series]) => [name, repeat(series)]));
}

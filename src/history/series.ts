import { setImmediate } from "node:timers/promises";
import type { Sqlite } from "../ingest/sqlite.ts";
import { DAY, HOUR, SECOND } from "../plant/time.ts";
import { PEAK_WIDTHS } from "./peaks.ts";
import { eventPoints, readingPoints, type SeriesKind } from "./points.ts";

export interface SeriesQuery {
  from: number;
  to: number;
  /** The most buckets to divide the span into. */
  points: number;
}

/** For each bucket that holds any points: the time of the last, and the lowest and highest value. */
export interface Series {
  kind: SeriesKind;
  name: string;
  time: number[];
  low: number[];
  high: number[];
}

/** Longer spans are read from `peaks`, and so in buckets of an hour or more. */
const LONGEST_UNSUMMARISED = 8 * DAY;
/** Readings every second make many rows, and ingest must get its turn between two slices. */
const SLICE = 3 * HOUR;

export const isSummarised = ({ from, to }: SeriesQuery): boolean => to - from > LONGEST_UNSUMMARISED;

const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;

/** Buckets start at multiples of their width, so that a chart does not shimmer as it moves on. */
export function bucketWidth(query: SeriesQuery): number {
  const least = Math.max((query.to - query.from) / (query.points - 1), 1);
  if (!isSummarised(query)) return roundUp(least, SECOND);
  return PEAK_WIDTHS.find((width) => width >= least) ?? roundUp(least, Math.max(...PEAK_WIDTHS));
}

/** All of a plant's series, thinned to buckets that keep every peak. */
export async function readSeries(sqlite: Sqlite, plant: string, query: SeriesQuery): Promise<Series[]> {
  const { from, to } = query;
  const width = bucketWidth(query);
  const found = new Map<string, Series>();
  const gather = (points: string, first: number, last: number): void => {
    // One cell of JSON crosses from SQLite several times faster than its rows would.
    const sql = `SELECT json_group_array(json_array(kind, name, time, low, high)) AS json FROM (
      SELECT kind, name, max(time) AS time, min(low) AS low, max(high) AS high
      FROM (${points}) GROUP BY time / CAST(?4 AS INTEGER), kind, name ORDER BY 3)`;
    const [{ json }] = sqlite.all<{ json: string }>(sql, plant, first, last, width);
    for (const [kind, name, time, low, high] of JSON.parse(json) as [SeriesKind, string, number, number, number][]) {
      const series = found.get(`${kind} ${name}`) ?? { kind, name, time: [], low: [], high: [] };
      found.set(`${kind} ${name}`, series);
      series.time.push(time);
      series.low.push(low);
      series.high.push(high);
    }
  };

  if (isSummarised(query)) {
    const stored = Math.min(width, Math.max(...PEAK_WIDTHS));
    const points = `SELECT * FROM peaks WHERE plant = ?1 AND width = ${stored} AND bucket BETWEEN ?2 AND ?3`;
    gather(points, Math.floor(from / stored), Math.floor(to / stored));
  } else {
    const slice = roundUp(SLICE, width);
    for (let start = Math.floor(from / width) * width; start <= to; start += slice) {
      for (const points of [readingPoints, eventPoints])
        gather(points("plant = ?1 AND time BETWEEN ?2 AND ?3"), Math.max(start, from), Math.min(start + slice - 1, to));
      await setImmediate();
    }
  }
  return [...found.values()];
}

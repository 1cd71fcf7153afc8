import type { SeriesKind } from "../../../../history/points.ts";
import { SECOND } from "../../../../plant/time.ts";
import type { SeriesAnswer } from "../../wire.ts";

/** In order of `at`. A point stands for a bucket, with its lowest and highest value, or for one value twice. */
export interface Trace {
  at: number[];
  low: number[];
  high: number[];
}

export const line = (at: number[], values: number[]): Trace => ({ at, low: values, high: values });

/** The index of the last point at or before `at`, or -1. */
export function indexAt(trace: Trace, at: number): number {
  let [below, above] = [-1, trace.at.length];
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (trace.at[middle] <= at) below = middle;
    else above = middle;
  }
  return below;
}

/** Past this, a trace is loaded again in buckets. */
const MOST_POINTS = 4000;

/** All that the charts draw of one plant. */
export class Traces {
  /** Whether they have a gap, or have grown too long. */
  outdated = false;
  /** Of the loaded buckets, in milliseconds. */
  width = 0;
  private all = new Map<string, Trace>();

  get(kind: SeriesKind, name: string): Trace {
    return this.all.get(`${kind} ${name}`) ?? line([], []);
  }

  earliest(): number {
    return Math.min(...[...this.all.values()].map(({ at }) => at[0]));
  }

  /** In any order, and more than once. */
  add(kind: SeriesKind, name: string, at: number, low: number, high = low): void {
    this.insert(`${kind} ${name}`, at, low, high);
  }

  /** Replaces the traces. With `keepNewer`, what came while the answer was under way stays. */
  load({ seconds, series }: SeriesAnswer, keepNewer: boolean): void {
    const before = this.all;
    this.width = seconds * SECOND;
    this.all = new Map(
      series.map(({ kind, name, time, low, high }) => [`${kind} ${name}`, { at: time.map(Date.parse), low, high }]),
    );
    for (const [key, trace] of keepNewer ? before : []) {
      const loadedUntil = this.all.get(key)?.at.at(-1) ?? trace.at[trace.at.length - 1] - 1;
      for (let i = indexAt(trace, loadedUntil) + 1; i < trace.at.length; i++)
        this.insert(key, trace.at[i], trace.low[i], trace.high[i]);
    }
  }

  private insert(key: string, at: number, low: number, high: number): void {
    const trace = this.all.get(key) ?? { at: [], low: [], high: [] };
    this.all.set(key, trace);
    const i = indexAt(trace, at);
    if (trace.at[i] === at) {
      trace.low[i] = Math.min(trace.low[i], low);
      trace.high[i] = Math.max(trace.high[i], high);
      return;
    }
    trace.at.splice(i + 1, 0, at);
    trace.low.splice(i + 1, 0, low);
    trace.high.splice(i + 1, 0, high);
    if (trace.at.length > MOST_POINTS) this.outdated = true;
  }
}

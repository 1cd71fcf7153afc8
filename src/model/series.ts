/** A signal in time order: instants in milliseconds, values in internal units. */
export interface Series {
  times: number[];
  values: number[];
}

/** The number of instants up to and including `time`. */
export function countUpTo(times: readonly number[], time: number): number {
  let low = 0;
  for (let high = times.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The value at `time`, and the slope for each millisecond after it. Outside its span a series stays level. */
export function lineAt({ times, values }: Series, time: number, holds: boolean): [value: number, slope: number] {
  const next = countUpTo(times, time);
  if (holds || next === 0 || next === times.length) return [values[Math.max(next - 1, 0)], 0];
  const slope = (values[next] - values[next - 1]) / (times[next] - times[next - 1]);
  return [values[next - 1] + slope * (time - times[next - 1]), slope];
}

/** Adds a point in its place. One at the same instant is replaced. */
export function insert({ times, values }: Series, time: number, value: number): void {
  const at = countUpTo(times, time);
  const replaced = Number(times[at - 1] === time);
  times.splice(at - replaced, replaced, time);
  values.splice(at - replaced, replaced, value);
}

/** Drops what is older than `time`, but for the one point that still gives the value there. */
export function forgetBefore({ times, values }: Series, time: number): void {
  const stale = Math.max(countUpTo(times, time) - 1, 0);
  times.splice(0, stale);
  values.splice(0, stale);
}

export function forgetAfter({ times, values }: Series, time: number): void {
  times.length = values.length = countUpTo(times, time);
}

export function between({ times, values }: Series, after: number, upTo: number): Series {
  const [from, to] = [countUpTo(times, after), countUpTo(times, upTo)];
  return { times: times.slice(from, to), values: values.slice(from, to) };
}

export const constantSeries = (value: number): Series => ({ times: [0], values: [value] });

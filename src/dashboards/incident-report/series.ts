/** Points in time order. A value that is not a number breaks the line. */
export interface Series {
  x: number[];
  y: number[];
}

export const newSeries = (): Series => ({ x: [], y: [] });

export function extend({ x, y }: Series, time: number, value: number | null | undefined): void {
  x.push(time);
  y.push(value ?? Number.NaN);
}

export function entryOf<T>(map: Map<string, T>, key: string, create: () => T): T {
  const entry = map.get(key) ?? create();
  map.set(key, entry);
  return entry;
}

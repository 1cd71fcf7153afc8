import { lineAt, type Series } from "../series.ts";

/** One titrant: the running total of its volume, and its equivalents for each unit of volume. */
export interface Titrant {
  dosed: Series;
  normality: number;
}

/** The protons produced since the first reading, for each unit of sludge volume. Base counts up, and acid down. */
export function protonsProduced(acid: Titrant | undefined, base: Titrant | undefined, volume: number): Series {
  const times = [...new Set([acid, base].flatMap((titrant) => titrant?.dosed.times ?? []))].sort((a, b) => a - b);
  const equivalents = (titrant: Titrant | undefined, time: number): number =>
    titrant ? titrant.normality * (lineAt(titrant.dosed, time, true)[0] - titrant.dosed.values[0]) : 0;
  return { times, values: times.map((time) => (equivalents(base, time) - equivalents(acid, time)) / volume) };
}

export function runningTotal({ times, values }: Series): Series {
  let total = 0;
  const totals = values.map((value) => {
    total += value;
    return total;
  });
  // The first dose counts too, so the total starts from nothing just before it.
  return { times: [times[0], ...times], values: [0, ...totals] };
}

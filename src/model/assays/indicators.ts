import { DAY } from "../../plant/time.ts";
import { between, type Series } from "../series.ts";

/**
 * The apparent first-order constant in 1/d: minus the slope of the logarithm against time. Of the surfactant it is
 * k1 of Carvalho et al. (2004), and of TOC their k2. It needs two readings above `floor`.
 */
export function firstOrderConstant({ times, values }: Series, floor = 0): number | undefined {
  const points = times.flatMap((time, i) => (values[i] > floor ? { t: time / DAY, y: Math.log(values[i]) } : []));
  if (points.length < 2) return undefined;
  const middle = points.reduce((sum, { t }) => sum + t, 0) / points.length;
  const spread = points.reduce((sum, { t }) => sum + (t - middle) ** 2, 0);
  return -points.reduce((sum, { t, y }) => sum + (t - middle) * (y - points[0].y), 0) / spread;
}

/** One constant for each cycle, dated at its start. A cycle lasts until the next. */
export function constantsByCycle(readings: Series, starts: readonly number[], floor = 0): Series {
  const constants: Series = { times: [], values: [] };
  for (const [i, start] of starts.entries()) {
    const end = starts[i + 1] ?? Number.POSITIVE_INFINITY;
    const constant = firstOrderConstant(between(readings, start - 0.5, end - 0.5), floor);
    if (constant === undefined) continue;
    constants.times.push(start);
    constants.values.push(constant);
  }
  return constants;
}

/** The starts of the cycles, counted from `origin`, that hold any of `times`. */
export function cycleStartsOf(times: readonly number[], origin: number, length: number): number[] {
  const starts = times.map((time) => origin + Math.floor((time - origin) / length) * length);
  return [...new Set(starts)].sort((a, b) => a - b);
}

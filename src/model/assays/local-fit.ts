import { countUpTo, type Series } from "../series.ts";

/** A signal's value and its first two derivatives, for each millisecond. */
export interface LocalFit {
  value: number;
  slope: number;
  curvature: number;
}

/** The least-squares parabola through the readings in a window around `time`. It needs three, and some on each side. */
export function fitAround({ times, values }: Series, time: number, window: number): LocalFit | undefined {
  const half = window / 2;
  const [from, to] = [countUpTo(times, time - half - 0.5), countUpTo(times, time + half)];
  if (to - from < 3 || times[from] > time || times[to - 1] < time) return undefined;

  // Moments of the scaled time u: s[k] = Σ u^k, and m[k] = Σ u^k × value.
  const s = [0, 0, 0, 0, 0];
  const m = [0, 0, 0];
  for (let i = from; i < to; i++) {
    const u = (times[i] - time) / half;
    for (let k = 0, power = 1; k < s.length; k++, power *= u) {
      s[k] += power;
      if (k < m.length) m[k] += power * values[i];
    }
  }
  const [a, b, c] = [s.slice(0, 3), s.slice(1, 4), s.slice(2, 5)];
  const whole = determinant(a, b, c);
  return {
    value: determinant(m, b, c) / whole,
    slope: determinant(a, m, c) / whole / half,
    curvature: (2 * determinant(a, b, m)) / whole / half ** 2,
  };
}

function determinant(a: number[], b: number[], c: number[]): number {
  return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}

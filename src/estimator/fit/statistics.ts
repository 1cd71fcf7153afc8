export const sum = (values: Iterable<number>): number => [...values].reduce((total, value) => total + value, 0);

export const mean = (values: ArrayLike<number> & Iterable<number>): number => sum(values) / values.length;

export const sumOfSquares = (values: Float64Array): number => values.reduce((total, value) => total + value * value, 0);

export const rootMeanSquare = (values: Float64Array): number => Math.sqrt(sumOfSquares(values) / values.length);

export function standardDeviation(values: Float64Array): number {
  const centre = mean(values);
  return rootMeanSquare(values.map((value) => value - centre));
}

const MAX_LAG = 2000;

/** How many neighbouring residuals tell as much as one independent one: 1 + 2 Σ ρ, over the lags that stand out. */
export function correlationLength(residuals: Float64Array): number {
  const n = residuals.length;
  const variance = sumOfSquares(residuals);
  let length = 1;
  for (let lag = 1; lag < Math.min(n / 2, MAX_LAG); lag++) {
    let product = 0;
    for (let i = lag; i < n; i++) product += residuals[i] * residuals[i - lag];
    if (!(product / variance > (lag === 1 ? 2 / Math.sqrt(n) : 0))) break;
    length += (2 * product) / variance;
  }
  return length;
}

/** The stretches of equal sign, and how many independent residuals would make (Wald and Wolfowitz, 1940). */
export function runsOf(residuals: Float64Array): { runs: number; expected: number } {
  const signs = residuals.filter((value) => value !== 0).map(Math.sign);
  const positive = signs.filter((sign) => sign > 0).length;
  return {
    runs: signs.filter((sign, i) => sign !== signs[i - 1]).length,
    expected: signs.length && 1 + (2 * positive * (signs.length - positive)) / signs.length,
  };
}

/** The chance that Fisher's F with these degrees of freedom exceeds `f`. */
export function fTail(f: number, above: number, below: number): number {
  return f > 0 ? incompleteBeta(below / (below + above * f), below / 2, above / 2) : 1;
}

/** The half-width of a 95 % interval, in standard errors. */
export function student95(freedom: number): number {
  let [low, high] = [1.9, 13];
  while (high - low > 1e-6) {
    const t = (low + high) / 2;
    if (fTail(t * t, 1, Math.max(freedom, 1)) > 0.05) low = t;
    else high = t;
  }
  return high;
}

/** Regularised, by its continued fraction (DLMF 8.17.22). */
function incompleteBeta(x: number, a: number, b: number): number {
  if (x <= 0) return 0;
  if (x > (a + 1) / (a + b + 2)) return 1 - incompleteBeta(1 - x, b, a);
  let tail = 1;
  for (let m = 300; m >= 0; m--) {
    const even = ((m + 1) * (b - m - 1) * x) / ((a + 2 * m + 1) * (a + 2 * m + 2));
    const odd = (-(a + m) * (a + b + m) * x) / ((a + 2 * m) * (a + 2 * m + 1));
    tail = 1 + odd / (1 + even / tail);
  }
  return Math.exp(a * Math.log(x) + b * Math.log1p(-x) + logGamma(a + b) - logGamma(a) - logGamma(b)) / (a * tail);
}

/** Stirling's series. */
function logGamma(x: number): number {
  if (x < 15) return logGamma(x + 1) - Math.log(x);
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + 1 / (12 * x) - 1 / (360 * x ** 3);
}

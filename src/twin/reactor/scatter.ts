/**
 * How a sensor's residuals really behave, in units of its stated noise. Residuals that are larger than stated, or that
 * follow one another, carry less information than the estimator would assume, and its intervals would be too narrow.
 */
export interface Scatter {
  count: number;
  last: number;
  variance: number;
  /** The mean product of neighbours. */
  covariance: number;
}

const MEMORY = 300;
const MOST_CORRELATION = 0.5;
/** Past this, the fault is more likely the model's than the sensor's. */
const MOST_VARIANCE = 4;

export const newScatter = (): Scatter => ({ count: 10, last: 0, variance: 1, covariance: 0.5 });

export function learnScatter(scatter: Scatter, residual: number): void {
  const limit = 3 * Math.sqrt(Math.max(scatter.variance, 1));
  const clipped = Math.max(-limit, Math.min(limit, residual));
  const weight = 1 / Math.min(++scatter.count, MEMORY);
  scatter.variance += weight * (clipped * clipped - scatter.variance);
  scatter.covariance += weight * (clipped * scatter.last - scatter.covariance);
  scatter.last = clipped;
}

/** The factor on the stated noise at which independent readings would say as much as these do. */
export function inflation({ variance, covariance }: Scatter): number {
  const correlation = Math.max(0, Math.min(MOST_CORRELATION, covariance / variance || 0));
  return Math.sqrt((Math.min(Math.max(variance, 1), MOST_VARIANCE) * (1 + correlation)) / (1 - correlation));
}

import { sum } from "../../estimator/fit/statistics.ts";

/** How one signal scatters around its fit, stretch by stretch. */
export interface Noise {
  deviation: number;
  /** Between neighbours. Ignoring it would make every fit look several times surer than it is. */
  correlation: number;
}

const MEMORY = 10;
const MOST_CORRELATION = 0.85;

/** Follows the residuals of the `count`th good fit. The deviation never goes under `floor`. */
export function learnNoise(noise: Noise, residuals: number[], count: number, floor: number): Noise {
  const squares = sum(residuals.map((residual) => residual ** 2));
  const lagged = sum(residuals.slice(1).map((residual, i) => residual * residuals[i]));
  // A fit takes up a part of the noise, and most of all its slow part.
  const deviation = Math.max(floor, 1.1 * Math.sqrt(squares / residuals.length));
  const correlation = Math.max(0, Math.min(MOST_CORRELATION, (lagged / squares || 0) + 0.1));
  const weight = 1 / Math.min(count + 1, MEMORY);
  return {
    deviation: noise.deviation + weight * (deviation - noise.deviation),
    correlation: noise.correlation + weight * (correlation - noise.correlation),
  };
}

import type { Scatter } from "./scatter.ts";

/** How well the model has been fitting. */
export interface Goodness {
  /** By probe. */
  scatter: Scatter[];
  /** The usual variance of the innovations. Above 1, the model fits worse than it believes. */
  dispersion: number;
  /** The factor on the noise of the load and the concentrations, which grows until the model can follow the plant. */
  roughness: number;
}

/** In days. */
const MEMORY = 2;
const FIRST_DAY_MEMORY = 0.1;
/** Roughness grows while the innovations' variance is over this. It is under 1 because noise is taken generously. */
const EXPECTED_VARIANCE = 0.8;
const ROUGHEST = 100;

export function learnGoodness(goodness: Goodness, innovations: Float64Array, days: number, firstDay: boolean): void {
  if (innovations.length === 0) return;
  const ceiling = 9 * Math.max(1, goodness.dispersion);
  const variance = innovations.reduce((sum, z) => sum + Math.min(z * z, ceiling), 0) / innovations.length;
  goodness.dispersion += (days / MEMORY) * (variance - goodness.dispersion);
  const pace = days / (firstDay ? FIRST_DAY_MEMORY : MEMORY);
  const growth = Math.exp(pace * Math.min(variance / EXPECTED_VARIANCE - 1, 3));
  goodness.roughness = Math.max(1, Math.min(ROUGHEST, goodness.roughness * growth));
}

import { type Belief, valuesOf } from "./belief.ts";
import type { CurveProblem, Own } from "./curve-fit.ts";

/** In mg N/l. Nitrifiers that are poisoned, or working flat out, say nothing of how much ammonium is left. */
export const UNKNOWN_AMMONIUM = { mean: 0.5, deviation: 3, lowest: 0 };
/** In 1/min, as in the model file. */
const HYDROLYSIS = 0.08;

/**
 * What the last injection has left in the vessel. Oxygen under its baseline shows that something is still being taken up,
 * and that bounds it: left free, a little ammonium or slow COD would pass for a change in the nitrifiers.
 */
export function leftovers(
  { curve, known, noise }: Pick<CurveProblem, "curve" | "known" | "noise">,
  belief: Belief,
): Pick<Own, "D_H" | "D_slow" | "S_N"> {
  const { theta4, theta6, transfer, OUR_end } = valuesOf(belief.mean);
  const uptake =
    Math.max(0, transfer * (known.saturation - curve.before) - OUR_end) + transfer * noise.oxygen.deviation;
  const upTo = (most: number): Own["S_N"] => ({ mean: most / 4, deviation: most / 2, lowest: 0 });
  const ammonium = (theta6 * uptake) / (theta4 - uptake) / known.O_per_N;
  return {
    D_H: upTo(0.04),
    D_slow: upTo(uptake / HYDROLYSIS),
    S_N: uptake < 0.6 * theta4 ? upTo(0.05 + ammonium) : UNKNOWN_AMMONIUM,
  };
}

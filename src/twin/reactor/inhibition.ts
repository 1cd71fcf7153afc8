import { deviationOf } from "../../estimator/horizon/moving-horizon.ts";
import type { Belief } from "../../estimator/horizon/problem.ts";

/** Drift in a day, as a share of what has been lost. A poisoned rate lies still, but recovers within hours. */
const DRIFT_WHILE_POISONED = 0.05;
const DRIFT_WHILE_RECOVERING = 1;
/** Shares of the usual rate. */
const POISONED = 0.25;
const RECOVERED = 0.02;

export interface InhibitionState {
  /** The least that the rate has surely been under since it was poisoned. Null while it is healthy. */
  lowest: number | null;
}

export interface Inhibition {
  poisoned: boolean;
  /** Further drift for the rate. Without it the estimate lags a recovery, and the biomass is blamed for the lag. */
  drift: number;
}

export const HEALTHY: Inhibition = { poisoned: false, drift: 0 };

/** Follows the growth rate at `slot` into an inhibition and out of it. */
export function followInhibition(
  state: InhibitionState,
  { mean, root }: Belief,
  slot: number,
  usual: number,
): Inhibition {
  const [rate, deviation] = [mean[slot], deviationOf(root, slot, mean.length)];
  const lost = Math.max(0, usual - rate);
  const poisoned = lost > POISONED * usual;
  if (lost <= RECOVERED * usual) state.lowest = null;
  else if (poisoned) state.lowest = Math.min(state.lowest ?? Number.POSITIVE_INFINITY, rate + deviation);
  const recovering = state.lowest !== null && rate > state.lowest + 0.02 * usual;
  return { poisoned, drift: lost * (recovering ? DRIFT_WHILE_RECOVERING : DRIFT_WHILE_POISONED) };
}

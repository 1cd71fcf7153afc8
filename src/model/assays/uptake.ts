import { DAY } from "../../plant/time.ts";
import type { Series } from "../series.ts";
import { fitAround } from "./local-fit.ts";

/** A closed respiration chamber with an oxygen probe before it and one in it. Times are in days. */
export interface Chamber {
  flow: number;
  volume: number;
  inletLag: number;
  outletLag: number;
  /** Of the moving regression that gives the derivatives. */
  window: number;
}

/**
 * The oxygen uptake rate by eq. 2 of Gernaey et al. (2001), which needs no kLa. A probe with a first-order lag
 * that reads y is in a liquid at y + lag × y′. Instants with too few readings around them are left out.
 */
export function uptakeRate(inlet: Series, outlet: Series, chamber: Chamber): Series {
  const [inletLag, outletLag, window] = [chamber.inletLag * DAY, chamber.outletLag * DAY, chamber.window * DAY];
  const uptake: Series = { times: [], values: [] };
  for (const time of outlet.times) {
    const [first, second] = [fitAround(inlet, time, window), fitAround(outlet, time, window)];
    if (!first || !second) continue;
    const drop = first.value + inletLag * first.slope - (second.value + outletLag * second.slope);
    const rise = (second.slope + outletLag * second.curvature) * DAY;
    uptake.times.push(time);
    uptake.values.push((chamber.flow / chamber.volume) * drop - rise);
  }
  return uptake;
}

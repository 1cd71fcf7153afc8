import { InputError } from "../../plant/input-error.ts";
import type { Planning } from "../../plant/planning.ts";
import { valuesOf } from "../respirometer/belief.ts";
import { type Bench, informationIn, type Mixture, type Response, responseTo, type Trial } from "./calibration-trial.ts";

/** Shares of the most acetate that a cycle has time for, from 1 to 1/64. */
const ACETATE_SHARES = Array.from({ length: 13 }, (_, i) => Math.SQRT1_2 ** i);
const AMMONIUM_SHARES = [0.6, 0.3];
/** The last steps change a dose by this logarithm, about 3 %. */
const FINEST_STEP = 0.03;
const HALVINGS = 9;
/** The share of a cycle that is kept free, for a sludge that slows. */
const SPARE_TIME = 0.1;
/** Ammonium alone would separate the structures best, but θ1 is watched too. Its interval may grow by this factor. */
const THETA1_GIVES = 1.25;

export const keepsLimits = ({ lasts, lowestOxygen }: Response, { cycle }: Bench, floor: number): boolean =>
  lasts <= (1 - SPARE_TIME) * cycle && lowestOxygen >= floor;

/** A mixture, and where it lies: its shares of the most acetate, and then the most ammonium, that the limits allow. */
type Placed = Trial & { shares: number[] };

/** Of greatest separation of the two structures over the width of θ4's interval: a per cent on either counts alike. */
export function bestMixture(bench: Bench, limits: Planning["calibration"], present: Trial): Trial {
  const at = explorer(bench, limits.minOxygen);
  // The best mixture is mostly against a limit.
  const edge = ACETATE_SHARES.flatMap((share) => at([share, 1]));
  if (edge.length === 0)
    throw new InputError("No dose is over within the cycle and above the floor. Lengthen the one, or lower the other.");
  const wanted = limits.theta1Within ?? THETA1_GIVES * present.theta1Within;
  const sharpest = Math.min(...edge.map(({ theta1Within }) => theta1Within));
  const allowed = sharpest <= wanted ? wanted : THETA1_GIVES * sharpest;
  const merit = (trial: Trial): number => (trial.theta1Within <= allowed ? trial.separation / trial.theta4Within : 0);
  const bestOf = <T extends Trial>(trials: T[]): T => trials.reduce((a, b) => (merit(b) > merit(a) ? b : a));

  let best = bestOf(edge);
  best = bestOf([best, ...AMMONIUM_SHARES.flatMap((share) => at([best.shares[0], share]))]);
  for (let step = Math.LN2 / 4; step > FINEST_STEP; ) {
    const from = best;
    const moved = (i: number, by: number): Placed[] =>
      at(from.shares.with(i, Math.min(from.shares[i] * Math.exp(by), 1)));
    best = bestOf([from, ...[0, 1].flatMap((i) => [...moved(i, step), ...moved(i, -step)])]);
    if (best === from) step /= 2;
  }
  return keepsLimits(present, bench, limits.minOxygen) ? bestOf([best, present]) : best;
}

/** Gives the mixture at some shares, if it keeps to the limits. Each is worked out once. */
function explorer(bench: Bench, floor: number): (shares: number[]) => Placed[] {
  const fits = (mixture: Mixture): boolean => keepsLimits(responseTo(bench, mixture), bench, floor);
  const { theta1, theta4, N_per_O } = valuesOf(bench.sludge.mean);
  const { Y_H, Y_A } = bench.settings.sludge;
  // No population takes up more in a cycle than at its full rate.
  const mostAcetate = largest((theta1 * bench.cycle) / (1 - Y_H), (acetate) => fits({ acetate, ammonium: 0 }));
  const tried = new Map<string, Placed[]>();

  const placed = (shares: number[]): Placed[] => {
    const acetate = roundedDown(shares[0] * mostAcetate);
    const consumable = (theta4 * bench.cycle) / (4.57 - Y_A) + N_per_O * (1 - Y_H) * acetate;
    const ammonium = roundedDown(shares[1] * largest(consumable, (each) => fits({ acetate, ammonium: each })));
    const response = responseTo(bench, { acetate, ammonium });
    const information = acetate * ammonium > 0 && keepsLimits(response, bench, floor) && informationIn(bench, response);
    return information ? [{ ...response, ...information, shares }] : [];
  };
  return (shares) => {
    const key = shares.map((share) => share.toPrecision(4)).join();
    const found = tried.get(key) ?? placed(shares);
    tried.set(key, found);
    return found;
  };
}

/** The largest amount up to `most` that `fits`, by bisection. */
function largest(most: number, fits: (amount: number) => boolean): number {
  let amount = 0;
  for (let i = 0, step = most / 2; i < HALVINGS; i++, step /= 2) if (fits(amount + step)) amount += step;
  return amount;
}

/** To three digits, which is all that a pump and a balance can keep to. */
function roundedDown(amount: number): number {
  const unit = 10 ** (Math.floor(Math.log10(amount)) - 2);
  return amount > 0 ? Number((Math.floor(amount / unit) * unit).toPrecision(3)) : 0;
}

import { rootMeanSquare } from "../../estimator/fit/statistics.ts";
import { type Belief, coordinateOf, leapt, NAMES, recovered, type Values, valuesOf } from "./belief.ts";
import { type Curve, peakOf } from "./curve.ts";
import { type CurveFit, type CurveProblem, fitCurve } from "./curve-fit.ts";
import { leftovers, UNKNOWN_AMMONIUM } from "./leftovers.ts";

/** What may have changed at a stroke since the last calibration. */
const CHANGES: string[][] = [
  ["theta4"],
  ["theta1", "OUR_end"],
  ["theta1", "theta4", "OUR_end"],
  ["transfer", "OUR_end"],
  ["OUR_end"],
];
/** A weak pump is only ever tried alone: with the dose free as well, the two populations could swap places. */
const EVERYTHING = [...new Set(CHANGES.flat())];

/** The logarithm of the odds against any one such change in a round. */
const RARITY = 4;
/** Of the healthy rate. */
const POISONED = 0.8;

/** `near` is about where the fit will end, if that is known. */
function allowing({ prior, own, ...problem }: CurveProblem, changes: readonly string[], near?: Belief): CurveProblem {
  return {
    ...problem,
    prior: leapt(prior, changes),
    own: {
      ...own,
      ...(changes.includes("theta4") && { S_N: near ? leftovers(problem, near).S_N : UNKNOWN_AMMONIUM }),
      ...(changes.includes("dose") && { dose: { ...own.dose, deviation: 0.5 } }),
    },
  };
}

/** Guesses of the nitrifiers' share in a curve's uptake. */
export const NITRIFIER_SHARES = [0.05, 0.25, 0.5];

/** The rates that would give the curve's peak, with that share. */
export function ratesFor(curve: Curve, transfer: number, share: number): { theta1: number; theta4: number } {
  const { slope, height } = peakOf(curve, curve.before);
  const uptake = 1.3 * Math.max(slope, transfer * height);
  return { theta1: (1 - share) * uptake, theta4: share * uptake };
}

function startWith({ prior, own }: CurveProblem, rates: Values): number[] {
  const values = { ...valuesOf(prior.mean), ...rates };
  return [...NAMES.map((name) => coordinateOf(name, values[name])), ...Object.values(own).map(({ mean }) => mean)];
}

const isPlain = (fit: CurveFit | undefined, { noise }: CurveProblem): boolean =>
  fit !== undefined && rootMeanSquare(Float64Array.from(fit.residuals.oxygen)) < 1.3 * noise.oxygen.deviation;

export const mostEvident = (fits: (CurveFit | undefined)[]): CurveFit | undefined =>
  fits.reduce((best, fit) => (fit && (!best || fit.evidence > best.evidence) ? fit : best), undefined);

/**
 * The simplest account of a calibration: all has only drifted, or one thing has changed at a stroke. Freeing all at once
 * would let a fouled diffuser or a weak pump share the blame with the sludge.
 */
export function explain(problem: CurveProblem, healthy: Values): CurveFit | undefined {
  return mostEvident([asRecovered(problem, healthy), asChanged(problem)]);
}

/** A poisoning ends more often than a probe or a diffuser changes, which can look much the same. */
function asRecovered(problem: CurveProblem, healthy: Values): CurveFit | undefined {
  const now = valuesOf(problem.prior.mean);
  if (now.theta1 > POISONED * healthy.theta1 && now.theta4 >= POISONED * healthy.theta4) return undefined;
  const prior = recovered(leapt(problem.prior, now.theta1 > POISONED * healthy.theta1 ? [] : ["OUR_end"]), healthy);
  const fit = fitCurve({ ...problem, prior, own: { ...problem.own, S_N: UNKNOWN_AMMONIUM } });
  return fit && { ...fit, evidence: fit.evidence - RARITY / 4 };
}

function asChanged(problem: CurveProblem): CurveFit | undefined {
  const steady = fitCurve(problem);
  const changed = (changes: string[], rarity: number, from?: number[], near?: Belief): CurveFit | undefined => {
    const fit = fitCurve(allowing(problem, changes, near), from);
    return fit && { ...fit, evidence: fit.evidence - rarity };
  };
  // From poisoned sludge there is no way downhill to sludge that has recovered, so other starts are tried.
  const { theta1, theta4, transfer } = valuesOf(problem.prior.mean);
  const isSure = isPlain(steady, problem) && theta4 > 0.1 * theta1;
  const starts = isSure
    ? [steady?.point]
    : [steady?.point, ...NITRIFIER_SHARES.map((share) => startWith(problem, ratesFor(problem.curve, transfer, share)))];
  const free = mostEvident(starts.map((start) => changed(EVERYTHING, 2 * RARITY, start)));
  // Freeing everything costs evidence by itself. Where it falls far short, freeing a part will not win either.
  if (steady && isPlain(steady, problem) && free && free.evidence < steady.evidence - 3.5 * RARITY) return steady;
  return mostEvident([
    steady,
    free,
    changed(["dose"], RARITY),
    // A fit with all free can stray into a fast kLa, so the commonest poisoning gets a start of its own.
    changed(["theta4"], RARITY, startWith(problem, { theta4: 0 })),
    ...CHANGES.map((changes) => changed(changes, RARITY, free?.point, free?.belief)),
  ]);
}

/** The paper's rival: no nitrifiers, and the heterotrophs, their demand and the aeration free to make up for it. */
export function fitSingleMonod(problem: CurveProblem, double: CurveFit): CurveFit | undefined {
  const loose = allowing(problem, ["theta1", "transfer", "OUR_end", "dose"]);
  const at = NAMES.indexOf("theta4");
  const prior: Belief = {
    mean: loose.prior.mean.with(at, 0),
    covariance: loose.prior.covariance.map((row, i) =>
      row.map((entry, j) => (i === at || j === at ? Number(i === j) * 1e-8 : entry)),
    ),
  };
  return fitCurve({ ...loose, prior }, double.point.with(at, 0));
}

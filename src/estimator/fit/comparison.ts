import { type FitProblem, residualsOf } from "./problem.ts";
import { refine, type Solution } from "./search.ts";
import { fTail, mean, runsOf, sum, sumOfSquares } from "./statistics.ts";
import { deviationOf, weightsFrom } from "./weights.ts";

/** One model, fitted to the same traces as its rivals. */
export interface Contender {
  problem: FitProblem;
  solution: Solution;
}

export interface FTest {
  F: number;
  /** The chance of so large an F if the larger model were no better, for independent residuals. */
  p: number;
  /** The same for the effective number of readings. */
  pEffective: number;
}

export interface Criteria {
  /** 1 for the model that is selected. */
  rank: number;
  n: number;
  nEffective: number;
  p: number;
  /** The weighted sum of squares, in the first signal's unit squared. */
  J: number;
  /** J/(n − p) */
  variance: number;
  AIC: number;
  /** The selected model's AIC over this one's. */
  AICRatio: number;
  /** How far its BIC, for the effective number of readings, lies above the selected model's. */
  deltaBIC: number;
  runs: number;
  expectedRuns: number;
  /** Against the selected model. Absent for that one, and for one with as many unknowns. */
  fTest?: FTest;
}

/** Sums of squares compare only under the same weights, so all take those of the most likely model. */
export function onCommonWeights<T extends Contender>(contenders: T[]): T[] {
  const misfits = contenders.map(({ problem, solution }) => {
    const { scatter } = weightsFrom(problem, solution.predictions, solution.loss);
    return sum(problem.traces.map(({ signal, observed }) => observed.length * Math.log(scatter.get(signal) ?? 1)));
  });
  const best = contenders[misfits.indexOf(Math.min(...misfits))];
  return contenders.map((each) =>
    each === best ? each : { ...each, solution: refine(each.problem, each.solution, best.solution.weights) },
  );
}

/**
 * The criteria of Vanrolleghem et al. (1996) and Carvalho et al. (2001). The AIC ratio changes with the unit, and AIC
 * takes residuals to be independent, so the rank is by BIC for the effective number of readings.
 */
export function compare(contenders: Contender[]): Criteria[] {
  const n = sum(contenders[0].problem.traces.map(({ observed }) => observed.length));
  const fits = contenders.map(misfitOf);
  const closest = fits.reduce((a, b) => (b.J < a.J ? b : a));
  const nEffective = n / closest.redundancy;
  const scored = fits.map((fit) => ({
    ...fit,
    AIC: n * Math.log(fit.J / n) + 2 * fit.p,
    BIC: nEffective * Math.log(fit.J / n) + fit.p * Math.log(Math.max(nEffective, Math.E ** 2)),
  }));
  const ranking = scored.toSorted((a, b) => a.BIC - b.BIC);
  const [selected] = ranking;
  return scored.map((fit) => {
    const { J, p, AIC, runs, expectedRuns } = fit;
    const [small, large] = p < selected.p ? [fit, selected] : [selected, fit];
    const extra = large.p - small.p;
    const freedom = (readings: number): number => Math.max(readings - large.p, 1);
    const F = (readings: number): number => (Math.max(small.J / large.J - 1, 0) * freedom(readings)) / extra;
    const chance = (readings: number): number => fTail(F(readings), extra, freedom(readings));
    return {
      rank: ranking.indexOf(fit) + 1,
      n,
      nEffective,
      p,
      J,
      variance: J / (n - p),
      AIC,
      AICRatio: selected.AIC / AIC,
      deltaBIC: fit.BIC - selected.BIC,
      runs,
      expectedRuns,
      fTest: extra > 0 ? { F: F(n), p: chance(n), pEffective: chance(nEffective) } : undefined,
    };
  });
}

function misfitOf({
  problem,
  solution,
}: Contender): Pick<Criteria, "J" | "p" | "runs" | "expectedRuns"> & { redundancy: number } {
  const { traces, unknowns } = problem;
  const weighted = traces.map((trace, t) => {
    const deviation = deviationOf(trace, solution.weights);
    return residualsOf(trace, solution.predictions[t]).map((residual, i) => residual / deviation(i));
  });
  const unit = traces[0].noise ? mean(traces[0].noise) : deviationOf(traces[0], solution.weights)(0);
  const signs = weighted.map(runsOf);
  return {
    J: Math.max(unit ** 2 * sum(weighted.map(sumOfSquares)), 1e-300),
    p: unknowns.length,
    runs: sum(signs.map(({ runs }) => runs)),
    expectedRuns: sum(signs.map(({ expected }) => expected)),
    redundancy: weightsFrom(problem, solution.predictions, solution.loss).redundancy,
  };
}

import { type Minimum, minimise } from "./levenberg-marquardt.ts";
import { Objective } from "./objective.ts";
import type { FitProblem, Loss, Prediction } from "./problem.ts";
import { firstWeights, type Weights, weightsFrom } from "./weights.ts";

export interface SearchOptions {
  starts: number;
  seed: number;
  loss: Loss;
  /** Told of each start as it ends. */
  progress?: (start: number, cost: number) => void;
}

export interface Solution {
  point: number[];
  values: number[];
  predictions: Prediction[];
  /** Those under which it is the best. */
  weights: Weights;
  loss: Loss;
  converged: boolean;
  /** How many starts ended about as low as the best. */
  agreeing: number;
}

/** Random points are tried without gradients first, so that no start is spent where the model has gone flat. */
const CANDIDATES_PER_START = 6;
/** Candidates lie up to a factor of e to this power from the given start. */
const WIDEST_SPREAD = 3;
const ROUGH = [30, 1e-3] as const;
const FINE = [200, 1e-6] as const;
const AGREEMENT = 1.02;
const REWEIGHINGS = 4;

/** Bounded, weighted least squares from several starts. Gives nothing if the model can be solved at none of them. */
export function search(problem: FitProblem, options: SearchOptions): Solution | undefined {
  const weights = firstWeights(problem.traces);
  const objective = new Objective(problem, weights, options.loss);
  const minima = startingPoints(objective, options).map((start, i): Minimum => {
    const minimum = minimise(objective, start, ...ROUGH);
    options.progress?.(i + 1, minimum.cost);
    return minimum;
  });
  const [best] = minima.sort((a, b) => a.cost - b.cost);
  if (!Number.isFinite(best.cost)) return undefined;
  const agreeing = minima.filter(({ cost }) => cost <= AGREEMENT * best.cost + 1e-6).length;

  // The noise of each signal is known only from the residuals, and they from the fit.
  let solution = solutionAt(problem, objective, best, weights, agreeing);
  for (let round = 0; round < REWEIGHINGS; round++) {
    const next = weightsFrom(problem, solution.predictions, options.loss);
    if (round > 0 && isSettled(solution.weights, next)) break;
    solution = refine(problem, solution, next);
  }
  return solution;
}

/** The nearest optimum under other weights. */
export function refine(problem: FitProblem, from: Solution, weights: Weights): Solution {
  const objective = new Objective(problem, weights, from.loss);
  return solutionAt(problem, objective, minimise(objective, from.point, ...FINE), weights, from.agreeing);
}

function solutionAt(
  problem: FitProblem,
  objective: Objective,
  { point, converged }: Minimum,
  weights: Weights,
  agreeing: number,
): Solution {
  const values = objective.values(point);
  return {
    point,
    values,
    predictions: problem.predict(values, true) as Prediction[],
    weights,
    loss: objective.loss,
    converged,
    agreeing,
  };
}

function isSettled(before: Weights, after: Weights): boolean {
  const close = (a: number, b: number): boolean => Math.abs(Math.log(a / b)) < 0.05;
  return (
    close(before.redundancy, after.redundancy) &&
    [...after.scatter].every(([signal, level]) => close(level, before.scatter.get(signal) ?? 0))
  );
}

function startingPoints(objective: Objective, { starts, seed }: SearchOptions): number[][] {
  const random = seededRandom(seed);
  const others = Array.from({ length: starts - 1 }, (_, k) => {
    const spread = (WIDEST_SPREAD * (k + 2)) / starts;
    const candidates = Array.from({ length: CANDIDATES_PER_START }, () => {
      const point = objective.coordinates.map(({ start, bounds }) => {
        const [low, high] = [Math.max(bounds[0], start - spread), Math.min(bounds[1], start + spread)];
        return low + random() * (high - low);
      });
      return { point, cost: objective.cost(point) };
    });
    return candidates.reduce((best, next) => (next.cost < best.cost ? next : best)).point;
  });
  return [objective.coordinates.map(({ start }) => start), ...others];
}

/** Uniform on [0, 1): a Weyl sequence through MurmurHash3's finaliser. */
export function seededRandom(seed: number): () => number {
  let state = Math.imul(seed, 0x2c1b3c6d);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

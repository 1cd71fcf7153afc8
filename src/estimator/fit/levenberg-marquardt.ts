import { CholeskyDecomposition, Matrix } from "ml-matrix";

/** A sum of squares near a point: cost + 2 gradient·step + step·curvature·step. */
export interface Quadratic {
  cost: number;
  gradient: number[];
  curvature: number[][];
}

export interface SumOfSquares {
  bounds: [low: number, high: number][];
  /** Infinite where there is no solution. */
  cost(point: number[]): number;
  expand(point: number[]): Quadratic | undefined;
}

export interface Minimum {
  point: number[];
  cost: number;
  converged: boolean;
}

/** On the logarithmic scale of the search, a factor of e. A longer step may land where the model has gone flat. */
const LONGEST_STEP = 1;
const REJECTIONS = 12;

/** Descends from `start` until a step gains less than the share `tolerance` of the cost. `firstDamping` is a share of the stiffest curvature. */
export function minimise(
  objective: SumOfSquares,
  start: number[],
  iterations: number,
  tolerance: number,
  firstDamping = 1e-3,
): Minimum {
  let point = start;
  let cost = Number.POSITIVE_INFINITY;
  let damping = Number.NaN;
  let smallGains = 0;
  for (let iteration = 0; iteration < iterations; iteration++) {
    const here = objective.expand(point);
    if (!here) return { point, cost, converged: false };
    cost = here.cost;
    const stiffest = Math.max(...here.curvature.map((row, i) => row[i]));
    if (!(stiffest > 0)) return { point, cost, converged: true };
    damping = Math.max(damping || firstDamping * stiffest, 1e-13 * stiffest);

    for (let rejections = 0; ; damping *= 4) {
      const trial = boundedStep(here, point, objective.bounds, damping);
      if (trial.some((z, i) => Math.abs(z - point[i]) > LONGEST_STEP)) continue;
      const reached = objective.cost(trial);
      if (reached < cost) {
        [point, cost] = [trial, reached];
        break;
      }
      if (++rejections === REJECTIONS) return { point, cost, converged: true };
    }
    damping /= 6;
    // One small gain may only mean that the damping was too strong.
    smallGains = here.cost - cost <= tolerance * cost ? smallGains + 1 : 0;
    if (smallGains === 3) return { point, cost, converged: true };
  }
  return { point, cost, converged: false };
}

/** The damped Gauss-Newton step. Whatever would cross a bound is pinned to it, and the rest is solved again. */
function boundedStep(
  { gradient, curvature }: Quadratic,
  point: number[],
  bounds: SumOfSquares["bounds"],
  damping: number,
): number[] {
  const next = [...point];
  const pressed = (i: number): boolean => point[i] === bounds[i][gradient[i] > 0 ? 0 : 1];
  let free = [...point.keys()].filter((i) => !pressed(i));
  while (free.length > 0) {
    for (const i of free) next[i] = point[i];
    const damped = new Matrix(free.map((i) => free.map((j) => curvature[i][j] + (i === j ? damping : 0))));
    const pull = free.map((i) => -curvature[i].reduce((total, h, j) => total + h * (next[j] - point[j]), gradient[i]));
    const factor = new CholeskyDecomposition(damped);
    if (!factor.isPositiveDefinite()) return point;
    const step = factor.solve(Matrix.columnVector(pull));
    for (const [k, i] of free.entries())
      next[i] = Math.min(Math.max(point[i] + step.get(k, 0), bounds[i][0]), bounds[i][1]);
    const inside = free.filter((i) => bounds[i][0] < next[i] && next[i] < bounds[i][1]);
    if (inside.length === free.length) break;
    free = inside;
  }
  return next;
}

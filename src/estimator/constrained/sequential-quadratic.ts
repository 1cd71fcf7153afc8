import { addScaled, dot, times } from "../dense.ts";
import { type Linear, solveQuadratic } from "./quadratic-programme.ts";

export interface Expansion {
  objective: Linear;
  /** Each must end at zero or below. */
  constraints: Linear[];
}

/** Unknowns, objective and constraints should all be scaled to a size of about 1. */
export interface ConstrainedProblem {
  bounds: [low: number, high: number];
  expand(point: Float64Array): Expansion;
}

export interface Descent {
  point: Float64Array;
  objective: number;
  /** The sum of the constraints that are above zero. */
  violation: number;
}

export interface DescentOptions {
  iterations: number;
  /** What a unit of violation costs. Where keeping a constraint would cost more, it is broken. */
  penalty: number;
  /** Ends the descent as soon as it holds. */
  suffices?: (descent: Descent) => boolean;
}

const FIRST_RADIUS = 0.5;
const SMALLEST_RADIUS = 1e-4;
const SMALLEST_GAIN = 2e-5;

const violationOf = (values: number[]): number => values.reduce((sum, value) => sum + Math.max(value, 0), 0);

/**
 * Finds a local minimum under constraints, or the nearby point that breaks them least: Fletcher's Sℓ1QP, with a trust
 * region, a second-order correction and Powell's damped BFGS (Nocedal and Wright, 2006, chapter 18).
 */
export function descend(problem: ConstrainedProblem, start: Float64Array, options: DescentOptions): Descent {
  const { penalty, iterations, suffices } = options;
  const [lowest, highest] = problem.bounds;
  const n = start.length;
  const visit = (point: Float64Array): Descent & { local: Expansion; merit: number } => {
    const local = problem.expand(point);
    const [objective, violation] = [local.objective.value, violationOf(local.constraints.map(({ value }) => value))];
    return { point, objective, violation, local, merit: objective + penalty * violation };
  };
  const curvature = new Float64Array(n * n);
  for (let i = 0; i < n; i++) curvature[i * n + i] = 1 / n;

  let here = visit(start);
  let radius = FIRST_RADIUS;
  for (let iteration = 0; iteration < iterations && radius > SMALLEST_RADIUS && !suffices?.(here); iteration++) {
    const { point, local } = here;
    const programme = {
      gradient: local.objective.gradient,
      curvature,
      penalty,
      low: point.map((x) => Math.max(lowest - x, -radius)),
      high: point.map((x) => Math.min(highest - x, radius)),
    };
    const moved = (by: Float64Array): Float64Array => point.map((x, i) => x + by[i]);
    const { step, multipliers } = solveQuadratic({ ...programme, constraints: local.constraints });
    const along = ({ gradient }: Linear): number => dot(gradient, 0, step, 0, n);
    const promised =
      penalty * (here.violation - violationOf(local.constraints.map((each) => each.value + along(each)))) -
      along(local.objective) -
      dot(times(curvature, step), 0, step, 0, n) / 2;
    if (!(promised > SMALLEST_GAIN)) break;

    let next = visit(moved(step));
    learn(curvature, step, slopeChange(local, next.local, multipliers));
    if (here.merit - next.merit < 0.5 * promised) {
      // A straight step leaves a curved constraint. This one aims off by as much as the first one missed.
      const missed = next.local.constraints;
      const constraints = local.constraints.map((each, k) => ({ ...each, value: missed[k].value - along(each) }));
      const corrected = visit(moved(solveQuadratic({ ...programme, constraints }).step));
      if (corrected.merit < next.merit) next = corrected;
    }
    const kept = (here.merit - next.merit) / promised;
    const length = Math.max(...step.map(Math.abs));
    radius = kept > 0.6 ? Math.max(radius, 2 * length) : kept > 0.1 ? radius : length / 3;
    if (kept > 0) here = next;
  }
  return { point: here.point, objective: here.objective, violation: here.violation };
}

/** Of the Lagrangian, from one point to the next. */
function slopeChange(from: Expansion, to: Expansion, multipliers: Float64Array): Float64Array {
  const change = to.objective.gradient.map((g, i) => g - from.objective.gradient[i]);
  for (const [k, multiplier] of multipliers.entries()) {
    addScaled(change, 0, multiplier, to.constraints[k].gradient, 0, change.length);
    addScaled(change, 0, -multiplier, from.constraints[k].gradient, 0, change.length);
  }
  return change;
}

function learn(curvature: Float64Array, step: Float64Array, change: Float64Array): void {
  const n = step.length;
  const expected = times(curvature, step);
  const [believed, found] = [dot(expected, 0, step, 0, n), dot(change, 0, step, 0, n)];
  if (!(believed > 0 && Number.isFinite(found))) return;
  // The damping keeps the matrix positive definite where the problem is not convex.
  const trust = found >= 0.2 * believed ? 1 : (0.8 * believed) / (believed - found);
  const damped = change.map((each, i) => trust * each + (1 - trust) * expected[i]);
  const bend = dot(damped, 0, step, 0, n);
  for (let i = 0; i < n; i++) {
    addScaled(curvature, i * n, damped[i] / bend, damped, 0, n);
    addScaled(curvature, i * n, -expected[i] / believed, expected, 0, n);
  }
}

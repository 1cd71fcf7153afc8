import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { Coordinate } from "./coordinates.ts";
import { type FitProblem, isClipped, type Unknown } from "./problem.ts";
import type { Solution } from "./search.ts";
import { correlationLength, student95, sum } from "./statistics.ts";
import { deviationOf, noiseIn, weightsFrom } from "./weights.ts";

export type Verdict = "identifiable" | "no effect" | "at a bound" | "too uncertain";

export interface Interval {
  low: number;
  high: number;
  standardError: number;
  /** What its error is measured against: its value, or a typical size if that may be zero. */
  size: number;
  verdict: Verdict;
}

export interface Uncertainty {
  intervals: Interval[];
  correlations: number[][];
  /** Of the unknowns, each divided by its size. */
  relativeCovariance: Matrix;
  /** The half-width of a 95 % interval, in standard errors. */
  coverage: number;
}

/** An unknown is identifiable if its 95 % interval reaches less far than this share of its size. */
export const IDENTIFIABLE_WITHIN = 0.5;

/** The relative error given to a direction of which the data says nothing. It keeps the inverse finite. */
const IGNORANCE = 100;

/** A correlation length is a sum over about this many times as many lags, which sets how well it is itself known. */
const LAGS_PER_LENGTH = 2.5;

/**
 * The linearised covariance, from the data alone: a prior steadies a fit, but must not make it look well founded.
 * It is the sandwich H⁻¹ M H⁻¹, where M scales each trace by its residuals' variance and correlation length.
 */
export function uncertaintyOf(problem: FitProblem, solution: Solution): Uncertainty {
  const { unknowns, traces } = problem;
  const { values, predictions, weights, loss } = solution;
  const p = unknowns.length;
  const sizes = unknowns.map((unknown, j) => sizeOf(unknown, values[j]));
  const { scatter } = weightsFrom(problem, predictions, loss);

  const n = sum(traces.map(({ observed }) => observed.length));
  const parts = traces.map((trace, t) => {
    const length = correlationLength(noiseIn(trace, predictions[t], loss));
    const found = scatter.get(trace.signal) ?? 1;
    const excess = trace.noise ? Math.max(found, 1) : found / deviationOf(trace, weights)(0);
    const window = 1 + LAGS_PER_LENGTH * (length - 1);
    // The fit has absorbed some of the slow errors, so the residuals show less of them than there is.
    const left = Math.max(1 - (p * (window - 1)) / n, 0.5);
    const freedom = trace.observed.length / window;
    return {
      information: informationIn(problem, solution, t, sizes),
      inflation: (length * excess ** 2) / left,
      freedom,
    };
  });
  const least = Math.min(...parts.map(({ inflation }) => inflation));
  const [bread, meat] = [Matrix.eye(p, p, IGNORANCE ** -2), Matrix.eye(p, p, IGNORANCE ** -2)];
  for (const { information, inflation } of parts) {
    bread.add(Matrix.div(information, least));
    meat.add(Matrix.mul(information, inflation / least ** 2));
  }
  const covariance = sandwich(bread, meat);
  const coverage = student95(Math.min(n - p, Math.max(sum(parts.map(({ freedom }) => freedom)), 3)));
  const errors = covariance.diag().map(Math.sqrt);

  const intervals = unknowns.map((unknown, j): Interval => {
    const [value, size, standardError] = [values[j], sizes[j], errors[j] * sizes[j]];
    const coordinate = new Coordinate(unknown);
    const z = coordinate.of(value);
    const reach = (coverage * standardError) / coordinate.slope(z);
    let verdict: Verdict = coverage * errors[j] < IDENTIFIABLE_WITHIN ? "identifiable" : "too uncertain";
    if (unknown.bounds.includes(value)) verdict = "at a bound";
    if (parts.every(({ information }) => information.get(j, j) < 1e-12)) verdict = "no effect";
    const [low, high] = [coordinate.value(z - reach), coordinate.value(z + reach)];
    return {
      low: Math.max(low, -Number.MAX_VALUE),
      high: Math.min(high, Number.MAX_VALUE),
      standardError,
      size,
      verdict,
    };
  });
  const correlations = errors.map((a, i) =>
    errors.map((b, j) => Math.max(-1, Math.min(1, covariance.get(i, j) / (a * b)))),
  );
  return { intervals, correlations, relativeCovariance: covariance, coverage };
}

function sizeOf({ bounds, typical }: Unknown, value: number): number {
  return bounds[0] < 0 ? Math.max(Math.abs(value), typical) : value || typical;
}

/** JᵀJ of one trace, for relative changes of the unknowns. */
function informationIn({ traces }: FitProblem, { predictions, weights }: Solution, t: number, sizes: number[]): Matrix {
  const { values, gradients } = predictions[t];
  const deviation = deviationOf(traces[t], weights);
  const jacobian = Matrix.zeros(values.length, sizes.length);
  for (const [i, value] of values.entries()) {
    if (isClipped(traces[t], i, value)) continue;
    for (const [j, size] of sizes.entries())
      jacobian.set(i, j, (gradients[i * sizes.length + j] * size) / deviation(i));
  }
  return jacobian.transpose().mmul(jacobian);
}

/** Works along the bread's own axes, where rounding cannot turn a direction without information negative. */
function sandwich(bread: Matrix, meat: Matrix): Matrix {
  const { realEigenvalues, eigenvectorMatrix: axes } = new EigenvalueDecomposition(bread, { assumeSymmetric: true });
  const stiffness = realEigenvalues.map((value) => Math.max(value, IGNORANCE ** -2));
  const turned = axes.transpose().mmul(meat).mmul(axes);
  for (const [i, value] of stiffness.entries()) turned.set(i, i, Math.max(turned.get(i, i), value));
  return axes.mmul(turned.divRowVector(stiffness).divColumnVector(stiffness)).mmul(axes.transpose());
}

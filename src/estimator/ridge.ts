import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { addScaled, dot } from "./dense.ts";

/** Ridge regression that learns as it goes, from running moments. Plain data, so that a checkpoint can hold it. */
export interface Ridge {
  features: number;
  count: number;
  /** Of the features, then the targets. */
  mean: Float64Array;
  /** A row for each feature: its covariance with the features, then the targets. */
  covariance: Float64Array;
  /** A row for each target. Null until there are enough examples. */
  weights: Float64Array | null;
}

/** In examples. */
const MEMORY = 5000;
const REFIT_EVERY = 16;
const FEWEST = 48;
/** The prior is worth this many examples in which the features explained nothing. */
const PENALTY = 30;
/** Features count as no more than this many deviations from their mean, so a new situation is not extrapolated. */
const REACH = 4;

export function newRidge(features: number, targets: number): Ridge {
  const width = features + targets;
  return {
    features,
    count: 0,
    mean: new Float64Array(width),
    covariance: new Float64Array(features * width),
    weights: null,
  };
}

export function learn(ridge: Ridge, features: ArrayLike<number>, targets: ArrayLike<number>): void {
  const { mean, covariance, features: n } = ridge;
  const width = mean.length;
  const share = 1 / Math.min(++ridge.count, MEMORY);
  const centred = mean.map((usual, i) => (i < n ? features[i] : targets[i - n]) - usual);
  addScaled(mean, 0, share, centred, 0, width);
  for (let i = 0; i < n; i++) addScaled(covariance, i * width, share * centred[i], centred, 0, width);
  for (let k = 0; k < covariance.length; k++) covariance[k] *= 1 - share;
  if (ridge.count >= FEWEST && ridge.count % REFIT_EVERY === 0) ridge.weights = solve(ridge);
}

/** Zero for every target until it has learnt something. */
export function predict(ridge: Ridge, features: ArrayLike<number>): Float64Array {
  const { mean, weights, features: n } = ridge;
  if (!weights) return new Float64Array(mean.length - n);
  const standard = deviations(ridge).map((deviation, i) =>
    Math.max(-REACH, Math.min(REACH, (features[i] - mean[i]) / deviation)),
  );
  return mean.slice(n).map((usual, target) => usual + dot(weights, target * n, standard, 0, n));
}

/** Infinite for a feature that has not moved, which takes it out. */
function deviations({ mean, covariance, features }: Ridge): Float64Array {
  return mean.slice(0, features).map((usual, i) => {
    const deviation = Math.sqrt(covariance[i * mean.length + i]);
    return deviation > 1e-9 * Math.abs(usual) ? deviation : Number.POSITIVE_INFINITY;
  });
}

function solve(ridge: Ridge): Float64Array {
  const { mean, covariance, count, features: n } = ridge;
  const width = mean.length;
  const scale = deviations(ridge);
  const normal = new Matrix(n, n);
  const right = new Matrix(n, width - n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = covariance[i * width + j] / scale[i] / scale[j] + (i === j ? PENALTY / Math.min(count, MEMORY) : 0);
      normal.set(i, j, entry).set(j, i, entry);
    }
    for (let j = n; j < width; j++) right.set(i, j - n, covariance[i * width + j] / scale[i]);
  }
  return Float64Array.from(new CholeskyDecomposition(normal).solve(right).transpose().to1DArray());
}

import { inverse, Matrix } from "ml-matrix";
import { emptyWindow, MovingHorizon } from "../../src/estimator/horizon/moving-horizon.ts";

const flat = (matrix) => Float64Array.from(matrix.to1DArray());

export const unbounded = (n) => ({
  lower: new Float64Array(n).fill(Number.NEGATIVE_INFINITY),
  upper: new Float64Array(n).fill(Number.POSITIVE_INFINITY),
  scale: new Float64Array(n).fill(1),
  logarithmic: new Uint8Array(n),
});

/** x → A x, with measurements { c, value, deviation } of the stage's start. */
export function linearStage(k, { A, noise, measurements, jumps = undefined }) {
  return {
    key: String(k),
    measurements,
    jumps,
    noise: () => Float64Array.from(noise),
    linearise: (x) => ({
      next: flat(new Matrix(A).mmul(Matrix.columnVector([...x]))),
      transition: Float64Array.from(A.flat()),
      predicted: Float64Array.from(measurements, ({ c }) => c.reduce((sum, weight, i) => sum + weight * x[i], 0)),
      gradients: Float64Array.from(measurements.flatMap(({ c }) => c)),
    }),
  };
}

export const EXACT = { tolerance: 1e-11, maxIterations: 200, outlier: Number.POSITIVE_INFINITY };

/** Every solution of a window of `length` stages that slides over `steps`. */
export function slideOver(steps, { mean, length, problem = unbounded(mean.length), settings = EXACT }) {
  const estimator = new MovingHorizon(problem, settings);
  const stages = steps.map((step, k) => linearStage(k, step));
  let window = emptyWindow({ mean: Float64Array.from(mean), root: flat(Matrix.eye(mean.length)) });
  return stages.map((_, k) => {
    const solution = estimator.solve(window, stages.slice(Math.max(0, k + 1 - length), k + 1));
    window = solution.slide(k + 1 >= length ? 1 : 0);
    return solution;
  });
}

/** The textbook filter, from a unit covariance. */
export function kalmanFilter(steps, mean) {
  let x = Matrix.columnVector(mean);
  let P = Matrix.eye(mean.length);
  return steps.map(({ A, noise, measurements }) => {
    P = Matrix.add(P, Matrix.diag(noise.map((deviation) => deviation ** 2)));
    if (measurements.length > 0) {
      const C = new Matrix(measurements.map(({ c }) => c));
      const R = Matrix.diag(measurements.map(({ deviation }) => deviation ** 2));
      const K = P.mmul(C.transpose()).mmul(inverse(C.mmul(P).mmul(C.transpose()).add(R)));
      x = Matrix.add(x, K.mmul(Matrix.columnVector(measurements.map(({ value }) => value)).sub(C.mmul(x))));
      P = Matrix.sub(P, K.mmul(C).mmul(P));
    }
    x = new Matrix(A).mmul(x);
    P = new Matrix(A).mmul(P).mmul(new Matrix(A).transpose());
    return { mean: x.to1DArray(), covariance: P.to1DArray() };
  });
}

export function covarianceOf({ mean, root }) {
  const L = Matrix.from1DArray(mean.length, mean.length, [...root]);
  return L.mmul(L.transpose()).to1DArray();
}

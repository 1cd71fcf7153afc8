import { Coordinate } from "./coordinates.ts";
import type { Quadratic, SumOfSquares } from "./levenberg-marquardt.ts";
import { type FitProblem, isClipped, type Loss, type Prediction } from "./problem.ts";
import { deviationOf, type Weights } from "./weights.ts";

/** Huber's loss turns from square to linear here, in standard deviations. It is then 95 % efficient on normal noise. */
const HUBER = 1.345;

/** The weighted residuals and the priors of a problem, as a sum of squares over its coordinates. */
export class Objective implements SumOfSquares {
  readonly coordinates: Coordinate[];
  readonly bounds: [number, number][];
  readonly loss: Loss;
  private readonly problem: FitProblem;
  private readonly weights: Weights;
  private readonly corner: number;

  constructor(problem: FitProblem, weights: Weights, loss: Loss) {
    this.problem = problem;
    this.weights = weights;
    this.loss = loss;
    this.corner = loss === "robust" ? HUBER : Number.POSITIVE_INFINITY;
    this.coordinates = problem.unknowns.map((unknown) => new Coordinate(unknown));
    this.bounds = this.coordinates.map(({ bounds }) => bounds);
  }

  values(point: number[]): number[] {
    return point.map((z, i) => this.coordinates[i].value(z));
  }

  cost(point: number[]): number {
    return this.evaluate(point, false)?.cost ?? Number.POSITIVE_INFINITY;
  }

  expand(point: number[]): Quadratic | undefined {
    return this.evaluate(point, true);
  }

  private evaluate(point: number[], withGradients: boolean): Quadratic | undefined {
    const predictions = this.problem.predict(this.values(point), withGradients);
    if (!predictions) return undefined;
    const total = { cost: 0, gradient: point.map(() => 0), curvature: point.map(() => point.map(() => 0)) };
    const slopes = withGradients ? point.map((z, i) => this.coordinates[i].slope(z)) : [];
    for (const [t, prediction] of predictions.entries()) this.addTrace(total, t, prediction, slopes);
    for (const [i, { prior }] of this.problem.unknowns.entries()) {
      const weight = prior === undefined ? 0 : this.weights.redundancy / prior ** 2;
      const away = point[i] - this.coordinates[i].start;
      total.cost += weight * away * away;
      total.gradient[i] += weight * away;
      total.curvature[i][i] += weight;
      for (let j = 0; j < i; j++) total.curvature[j][i] = total.curvature[i][j];
    }
    return Number.isFinite(total.curvature.reduce((all, row, i) => all + row[i], total.cost)) ? total : undefined;
  }

  private addTrace(total: Quadratic, t: number, { values, gradients }: Prediction, slopes: number[]): void {
    const trace = this.problem.traces[t];
    const deviation = deviationOf(trace, this.weights);
    const p = slopes.length;
    const row = new Float64Array(p);
    for (let i = 0; i < values.length; i++) {
      if (isClipped(trace, i, values[i])) continue;
      const residual = (values[i] - trace.observed[i]) / deviation(i);
      const weight = Math.min(1, this.corner / Math.abs(residual));
      total.cost += weight * (2 - weight) * residual * residual;
      for (let j = 0; j < p; j++) {
        row[j] = (gradients[i * p + j] * slopes[j]) / deviation(i);
        if (row[j] === 0) continue;
        total.gradient[j] += weight * row[j] * residual;
        for (let k = 0; k <= j; k++) total.curvature[j][k] += weight * row[j] * row[k];
      }
    }
  }
}

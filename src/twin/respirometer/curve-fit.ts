import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { minimise, type Quadratic } from "../../estimator/fit/levenberg-marquardt.ts";
import { sum } from "../../estimator/fit/statistics.ts";
import { numericalFault } from "../numerical-fault.ts";
import { type Belief, CARRIED, coordinateOf, NAMES, type Values, valuesOf } from "./belief.ts";
import type { Curve } from "./curve.ts";
import type { Noise } from "./noise.ts";
import { type Course, type Direction, type VesselValues, vessel } from "./vessel.ts";

/** An unknown of this one curve, with what is expected of it. */
export interface Expected {
  mean: number;
  deviation: number;
  lowest?: number;
}

/**
 * `dose` is a factor on what was injected, `D_H`, `S_N` and `D_slow` are what the vessel holds besides, `S_O` is the oxygen
 * at the start, `Hp` the titrator's zero, and `delay` the minutes by which the injection came later than it is said to.
 */
export type Own = Record<"dose" | "D_H" | "S_N" | "D_slow" | "S_O" | "Hp" | "delay", Expected>;

export interface CurveProblem {
  curve: Curve;
  /** The vessel's constants, and the stated dose as `D_H` and `S_N`. */
  known: VesselValues;
  own: Own;
  prior: Belief;
  /** Without `protons`, the titrator's readings are left out. */
  noise: { oxygen: Noise; protons?: Noise };
}

export interface CurveFit {
  point: number[];
  values: Values;
  /** What the vessel ran with. */
  start: VesselValues;
  course: Course;
  belief: Belief;
  /** The logarithm of the curve's probability under the prior, but for a constant. */
  evidence: number;
  /** Fitted less measured. */
  residuals: { oxygen: number[]; protons: number[] };
}

/** Huber's loss turns from square to linear here, in standard deviations. */
const HUBER = 2.5;
const ITERATIONS = 40;
const GAIN = 2e-3;
/** The priors keep the steps short already. */
const FIRST_DAMPING = 1e-8;

/** The most probable values, from the curve and the priors together. Undefined where the model has no solution. */
export function fitCurve(problem: CurveProblem, from?: number[]): CurveFit | undefined {
  const posterior = new Posterior(problem);
  const start = (from ?? posterior.centre).map((z, i) =>
    Math.max(posterior.bounds[i][0], Math.min(posterior.bounds[i][1], z)),
  );
  return posterior.around(minimise(posterior, start, ITERATIONS, GAIN, FIRST_DAMPING).point);
}

const logDeterminant = (factor: CholeskyDecomposition): number =>
  2 * sum(factor.lowerTriangularMatrix.diag().map(Math.log));

/** Twice the negative logarithm of the posterior, as a sum of squares over the carried unknowns and the curve's own. */
class Posterior {
  readonly bounds: [number, number][];
  readonly centre: number[];
  private readonly problem: CurveProblem;
  private readonly names: string[];
  private readonly precision: number[][];
  private readonly priorSpread: number;

  constructor(problem: CurveProblem) {
    const own = Object.values(problem.own);
    this.problem = problem;
    this.names = [...NAMES, ...Object.keys(problem.own)];
    this.centre = [...problem.prior.mean, ...own.map(({ mean }) => mean)];
    this.bounds = [
      ...NAMES.map((name) => CARRIED[name].bounds.map((bound) => coordinateOf(name, bound)) as [number, number]),
      ...own.map(({ lowest = Number.NEGATIVE_INFINITY }): [number, number] => [lowest, Number.POSITIVE_INFINITY]),
    ];
    const spread = Matrix.diag([...NAMES.map(() => 0), ...own.map(({ deviation }) => deviation ** 2)]);
    const factor = new CholeskyDecomposition(spread.setSubMatrix(problem.prior.covariance, 0, 0));
    this.precision = factor.solve(Matrix.eye(this.names.length)).to2DArray();
    this.priorSpread = logDeterminant(factor);
  }

  cost(point: number[]): number {
    return this.evaluate(point, false)?.cost ?? Number.POSITIVE_INFINITY;
  }

  expand(point: number[]): Quadratic | undefined {
    return this.evaluate(point, true);
  }

  /** Laplace's approximation at the minimum. */
  around(point: number[]): CurveFit | undefined {
    const here = this.evaluate(point, true);
    const factor = here && new CholeskyDecomposition(here.curvature);
    if (!here || !factor?.isPositiveDefinite()) return undefined;
    const { cost, values, start, course } = here;
    const inverse = factor.solve(Matrix.eye(point.length));
    const covariance = NAMES.map((_, i) => NAMES.map((_, j) => (inverse.get(i, j) + inverse.get(j, i)) / 2));
    const { oxygen, protons } = this.problem.curve;
    return {
      point,
      values,
      start,
      course,
      belief: { mean: point.slice(0, NAMES.length), covariance },
      evidence: -(cost + logDeterminant(factor) + this.priorSpread) / 2,
      residuals: {
        oxygen: oxygen.map((measured, i) => course.probe[i] - measured),
        protons: protons.map((measured, i) => course.protons[i] - measured),
      },
    };
  }

  private evaluate(
    point: number[],
    withGradients: boolean,
  ): (Quadratic & Pick<CurveFit, "values" | "start" | "course">) | undefined {
    const { curve, noise } = this.problem;
    const values = valuesOf(point, this.names);
    const start = this.startOf(values);
    const minutes = curve.minutes.map((minute) => Math.max(0, minute - values.delay));
    let course: Course | undefined;
    numericalFault(() => {
      course = vessel().run(start, minutes, withGradients ? this.directions(values) : []);
    });
    if (!course) return undefined;

    const away = point.map((z, i) => z - this.centre[i]);
    const gradient = this.precision.map((row) => row.reduce((total, entry, j) => total + entry * away[j], 0));
    const cost = gradient.reduce((total, entry, i) => total + entry * away[i], 0);
    const total = { cost, gradient, curvature: withGradients ? this.precision.map((row) => [...row]) : [] };
    this.addSignal(total, curve.oxygen, course.probe, course.probeGradients, noise.oxygen);
    if (noise.protons) this.addSignal(total, curve.protons, course.protons, course.protonGradients, noise.protons);
    for (const [i, row] of total.curvature.entries()) for (let j = 0; j < i; j++) total.curvature[j][i] = row[j];
    return Number.isFinite(total.cost + sum(gradient)) ? { ...total, values, start, course } : undefined;
  }

  private startOf(values: Values): VesselValues {
    const { known } = this.problem;
    const { dose, demand, D_H, S_N, S_O } = values;
    return { ...known, ...values, D_H: known.D_H * dose * demand + D_H, S_N: known.S_N * dose + S_N, probe: S_O };
  }

  private directions(values: Values): Direction[] {
    const { D_H, S_N } = this.problem.known;
    const special: Record<string, Direction> = {
      dose: { D_H: D_H * values.demand, S_N },
      demand: { D_H: D_H * values.dose * values.demand },
      S_O: { S_O: 1, probe: 1 },
    };
    return this.names.map((name) => special[name] ?? { [name]: CARRIED[name]?.logarithmic ? values[name] : 1 });
  }

  /** Each residual counts by what is new in it: its part that the one before does not foretell. */
  private addSignal(
    total: Quadratic,
    measured: number[],
    fitted: Float64Array,
    gradients: Float64Array,
    noise: Noise,
  ): void {
    const { minutes } = this.problem.curve;
    const p = gradients.length / measured.length;
    const delay = this.names.indexOf("delay");
    for (let i = 0; p > 0 && i < measured.length; i++) {
      const [back, on] = [Math.max(0, i - 1), Math.min(measured.length - 1, i + 1)];
      gradients[i * p + delay] = (fitted[back] - fitted[on]) / (minutes[on] - minutes[back]);
    }
    const row = new Float64Array(p);
    for (let i = 0; i < measured.length; i++) {
      const [back, memory] = i === 0 ? [0, 0] : [i - 1, noise.correlation];
      const deviation = noise.deviation * Math.sqrt(1 - memory ** 2);
      const news = (fitted[i] - measured[i] - memory * (fitted[back] - measured[back])) / deviation;
      const weight = Math.min(1, HUBER / Math.abs(news));
      total.cost += weight * (2 - weight) * news ** 2;
      for (let j = 0; j < p; j++) {
        row[j] = (gradients[i * p + j] - memory * gradients[back * p + j]) / deviation;
        if (row[j] === 0) continue;
        total.gradient[j] += weight * row[j] * news;
        const curvature = total.curvature[j];
        for (let k = 0; k <= j; k++) curvature[k] += weight * row[j] * row[k];
      }
    }
  }
}

import {
  addJacobianRowTimes,
  addRows,
  type Drive,
  linearisationFor,
  type Sensitivities,
  type SparseFunction,
} from "./ode.ts";
import { ROS34PW2 } from "./ros34pw2.ts";
import { SparseLu } from "./sparse-lu.ts";

const { stages, gamma, a, c, m, error: errorWeight, stageTime, timeWeight } = ROS34PW2;
const STAGE_INDEX = Int32Array.from({ length: stages }, (_, i) => i);

/** Single steps of the method. Whether to keep one, and how long to make it, is the caller's choice. */
export class Rosenbrock {
  /** The end of the step last tried, and its estimated error. */
  readonly next: Float64Array;
  readonly error: Float64Array;
  private readonly f: SparseFunction;
  private readonly lu: SparseLu;
  private readonly atStart: Float64Array;
  private readonly atStage: Float64Array;
  private readonly increments: Float64Array;
  private readonly increment: Float64Array[];
  private readonly stageState: Float64Array[];
  private matrixIncrements = new Float64Array(0);
  private matrixStage = new Float64Array(0);

  constructor(f: SparseFunction) {
    const n = f.size;
    this.f = f;
    this.lu = new SparseLu(f.pattern);
    this.next = new Float64Array(n);
    this.error = new Float64Array(n);
    this.atStart = linearisationFor(f);
    this.atStage = linearisationFor(f);
    this.increments = new Float64Array(stages * n);
    this.increment = Array.from(STAGE_INDEX, (i) => this.increments.subarray(i * n, (i + 1) * n));
    this.stageState = Array.from(STAGE_INDEX, () => new Float64Array(n));
  }

  /** Once for each starting point, however many step sizes are tried from it. */
  startAt(x: Float64Array, drive: Drive, t: number): void {
    this.f.linearise(x, drive.u, drive.slope, t, this.atStart);
  }

  attempt(x: Float64Array, drive: Drive, t: number, h: number): void {
    const { f, lu, atStart, increments, next, error } = this;
    const n = f.size;
    lu.factorise(1 / (gamma * h), atStart, 2 * n);
    for (let i = 0; i < stages; i++) {
      const k = this.increment[i];
      if (i === 0) for (let j = 0; j < n; j++) k[j] = atStart[j];
      else {
        const y = this.stageState[i];
        y.set(x);
        addRows(y, 0, increments, n, STAGE_INDEX, a[i], 0, 0, i, 1);
        f.evaluate(y, drive.u, drive.slope, t + stageTime[i] * h, k);
        addRows(k, 0, increments, n, STAGE_INDEX, c[i], 0, 0, i, 1 / h);
      }
      const weight = timeWeight[i] * h;
      for (let j = 0; j < n; j++) k[j] += weight * atStart[n + j];
      lu.solve(k);
    }
    next.set(x);
    addRows(next, 0, increments, n, STAGE_INDEX, m, 0, 0, stages, 1);
    addRows(error.fill(0), 0, increments, n, STAGE_INDEX, errorWeight, 0, 0, stages, 1);
  }

  /** Carries S through the step last tried, by applying the same method to S' = J S. */
  carry({ columns, values: S }: Sensitivities, drive: Drive, t: number, h: number): void {
    const { f, lu } = this;
    const size = S.length;
    if (this.matrixStage.length !== size) {
      this.matrixStage = new Float64Array(size);
      this.matrixIncrements = new Float64Array(stages * size);
    }
    const { matrixIncrements: increments, matrixStage: stage } = this;
    increments.fill(0);
    for (let i = 0; i < stages; i++) {
      const K = increments.subarray(i * size, (i + 1) * size);
      stage.set(S);
      if (i > 0) {
        f.linearise(this.stageState[i], drive.u, drive.slope, t + stageTime[i] * h, this.atStage);
        addRows(stage, 0, increments, size, STAGE_INDEX, a[i], 0, 0, i, 1);
        addRows(K, 0, increments, size, STAGE_INDEX, c[i], 0, 0, i, 1 / h);
      }
      const jacobian = i === 0 ? this.atStart : this.atStage;
      for (let row = 0; row < f.size; row++) addJacobianRowTimes(f, jacobian, row, stage, columns, K, row * columns);
      lu.solveColumns(K, columns);
    }
    addRows(S, 0, increments, size, STAGE_INDEX, m, 0, 0, stages, 1);
  }
}

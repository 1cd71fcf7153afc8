import { type Drive, linearisationFor, type SparseFunction } from "./ode.ts";
import { ROS34PW2 } from "./ros34pw2.ts";
import { SparseLu } from "./sparse-lu.ts";

const { stages, gamma, a, c, m, error: errorWeight, stageTime, timeWeight } = ROS34PW2;

/** Single steps of the method. Whether to keep one, and how long to make it, is the caller's choice. */
export class Rosenbrock {
  readonly f: SparseFunction;
  /** Of the step last tried: its end, its estimated error, and what it went through. */
  readonly next: Float64Array;
  readonly error: Float64Array;
  readonly lu: SparseLu;
  readonly atStart: Float64Array;
  readonly stageState: Float64Array[];
  private readonly increments: Float64Array[];
  private readonly rate: Float64Array;

  constructor(f: SparseFunction) {
    const vector = (): Float64Array => new Float64Array(f.size);
    this.f = f;
    this.lu = new SparseLu(f.pattern, 2 * f.size);
    this.atStart = linearisationFor(f);
    this.next = vector();
    this.error = vector();
    this.rate = vector();
    this.increments = Array.from({ length: stages }, vector);
    this.stageState = Array.from({ length: stages }, vector);
  }

  /** Once for each starting point, however many step sizes are tried from it. */
  startAt(x: Float64Array, drive: Drive, t: number): void {
    this.f.linearise(x, drive.u, drive.slope, t, this.atStart);
  }

  attempt(x: Float64Array, drive: Drive, t: number, h: number): void {
    const { f, lu, atStart, rate, next, error } = this;
    const n = f.size;
    lu.factorise(1 / (gamma * h), atStart);
    for (const increment of this.increments) increment.fill(0);
    for (let i = 0; i < stages; i++) {
      if (i === 0) for (let j = 0; j < n; j++) rate[j] = atStart[j];
      else {
        this.addIncrements(this.stageState[i], x, a[i], 1);
        f.evaluate(this.stageState[i], drive.u, drive.slope, t + stageTime[i] * h, rate);
        this.addIncrements(rate, rate, c[i], 1 / h);
      }
      const weight = timeWeight[i] * h;
      for (let j = 0; j < n; j++) rate[j] += weight * atStart[n + j];
      lu.solve(rate, this.increments[i]);
    }
    this.addIncrements(next, x, m, 1);
    this.addIncrements(error, error.fill(0), errorWeight, 1);
  }

  /** out = base + scale × Σ weights[i] × increment i. Increments that are still to come are zero. */
  private addIncrements(out: Float64Array, base: Float64Array, weights: Float64Array, scale: number): void {
    const k0 = this.increments[0];
    const k1 = this.increments[1];
    const k2 = this.increments[2];
    const k3 = this.increments[3];
    const w0 = scale * weights[0];
    const w1 = scale * weights[1];
    const w2 = scale * weights[2];
    const w3 = scale * weights[3];
    for (let j = 0; j < out.length; j++) out[j] = base[j] + w0 * k0[j] + w1 * k1[j] + w2 * k2[j] + w3 * k3[j];
  }
}

import { heap, padded } from "../simd/heap.ts";
import { kernels } from "../simd/kernels.ts";
import { Workspace } from "../simd/workspace.ts";
import { type Drive, linearisationSize, type SparseFunction } from "./ode.ts";
import { ROS34PW2 } from "./ros34pw2.ts";
import { SparseLu } from "./sparse-lu.ts";

const { stages, gamma, a, c, m, error: errorWeight, stageTime, timeWeight } = ROS34PW2;
const { combine } = kernels;

/** A weighted sum of vectors: where the list of their places is, and where the weights are. */
interface Sum {
  vectors: number;
  weights: number;
  count: number;
}

/**
 * Single steps of the method. Whether to keep one, and how long to make it, is the caller's choice.
 * All its vectors are places in its workspace, so what it has computed lasts until another method steps.
 */
export class Rosenbrock {
  readonly f: SparseFunction;
  readonly workspace = new Workspace();
  readonly lu: SparseLu;
  /** The linearisation at the step's start. */
  readonly atStart: number;
  /** Of the step last tried: its end, and its estimated error. */
  readonly nextAt: number;
  readonly errorAt: number;
  private readonly stageState: number[];
  private readonly increments: number[];
  private readonly rate: number;
  private readonly u: number;
  private readonly slope: number;
  private readonly sums: { stageState: Sum[]; rate: Sum[]; next: Sum; error: Sum };

  constructor(f: SparseFunction) {
    const { workspace } = this;
    const vector = (): number => workspace.take(f.size);
    this.f = f;
    this.atStart = workspace.take(linearisationSize(f));
    this.lu = new SparseLu(f.pattern, workspace);
    this.u = workspace.take(f.linearise.inputCount);
    this.slope = workspace.take(f.linearise.inputCount);
    this.stageState = Array.from({ length: stages }, vector);
    // The solution of a linear system is followed by its scratch.
    this.increments = Array.from({ length: stages }, () => workspace.take(2 * f.size));
    [this.rate, this.nextAt, this.errorAt] = [vector(), vector(), vector()];

    const sum = (vectors: number[], weights: ArrayLike<number>): Sum => ({
      vectors: workspace.constant(Int32Array.from(vectors)),
      weights: workspace.constant(Float64Array.from(weights)),
      count: vectors.length,
    });
    const { increments, atStart } = this;
    const [x] = this.stageState;
    this.sums = {
      stageState: a.map((weights, i) => sum([x, ...increments.slice(0, i)], [1, ...weights])),
      // f, ∂f/∂t and the increments so far. All weights but the first depend on the step size.
      rate: c.map((weights, i) =>
        sum([i === 0 ? atStart : this.rate, atStart + f.size, ...increments.slice(0, i)], [1, 0, ...weights]),
      ),
      next: sum([x, ...increments], [1, ...m]),
      error: sum(increments, errorWeight),
    };
  }

  /** The end of the step last tried. */
  get next(): Float64Array {
    return heap.floats.slice(this.nextAt, this.nextAt + this.f.size);
  }

  /** Once for each starting point, however many step sizes are tried from it. */
  startAt(x: Float64Array, drive: Drive, t: number): void {
    this.load(x, drive);
    this.linearise(0, t, this.atStart);
  }

  attempt(x: Float64Array, drive: Drive, t: number, h: number): void {
    const { f, lu, sums, rate, stageState } = this;
    this.load(x, drive);
    const { floats } = heap;
    lu.factorise(1 / (gamma * h), this.atStart + 2 * f.size);
    for (let i = 0; i < stages; i++) {
      if (i > 0) {
        this.add(sums.stageState[i], stageState[i]);
        f.evaluate.inHeap(8 * stageState[i], 8 * this.u, 8 * this.slope, t + stageTime[i] * h, 8 * rate);
      }
      const { weights } = sums.rate[i];
      floats[weights + 1] = timeWeight[i] * h;
      for (let j = 0; j < i; j++) floats[weights + 2 + j] = c[i][j] / h;
      this.add(sums.rate[i], rate);
      lu.solve(rate, this.increments[i]);
    }
    this.add(sums.next, this.nextAt);
    this.add(sums.error, this.errorAt);
  }

  /** Writes the linearisation at one stage of the step last tried to the place `out`. */
  linearise(stage: number, t: number, out: number): void {
    this.f.linearise.inHeap(8 * this.stageState[stage], 8 * this.u, 8 * this.slope, t, 8 * out);
  }

  private load(x: Float64Array, { u, slope }: Drive): void {
    this.workspace.claim();
    const { floats } = heap;
    floats.set(x, this.stageState[0]);
    for (let i = 0; i < this.f.linearise.inputCount; i++) {
      floats[this.u + i] = u[i];
      floats[this.slope + i] = slope[i];
    }
  }

  private add({ vectors, weights, count }: Sum, out: number): void {
    combine(8 * out, 0, 8, 8 * padded(this.f.size), 8 * vectors, 8 * weights, count, 1);
  }
}

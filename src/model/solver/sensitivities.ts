import { allocate, heap, loadRows, padded, storeRows, withTiles } from "../simd/heap.ts";
import { STRIP } from "../simd/kernels.ts";
import { type Assignment, RowProgramme, type WeightedRow } from "../simd/row-programme.ts";
import { linearisationSize, type Sensitivities } from "./ode.ts";
import { ROS34PW2 } from "./ros34pw2.ts";
import type { Rosenbrock } from "./rosenbrock.ts";

const { stages, a, c, m, stageTime } = ROS34PW2;

// The blocks of rows: S, then each stage's increment, then the S at which a stage is evaluated.
const [S, INCREMENT, AT_STAGE] = [0, 1, stages + 1];

/** Carries sensitivities through the steps of a solution, by applying the same method to S' = J S. */
export class SensitivityCarrier {
  private readonly method: Rosenbrock;
  /** Places in the method's workspace, by stage: its linearisation, and its coefficients c over the step size. */
  private readonly linearisations: number[];
  private readonly couplings: number[];
  private readonly step: RowProgramme;
  private matrix = { at: 0, stride: 0 };

  constructor(method: Rosenbrock) {
    const { f, workspace, atStart } = method;
    this.method = method;
    this.linearisations = a.map((_, i) => (i === 0 ? atStart : workspace.take(linearisationSize(f))));
    this.couplings = c.map(() => workspace.take(stages));
    this.step = new RowProgramme(workspace, f.size, this.assignments());
  }

  /** Keeps `sensitivities` in the heap while `takeSteps` calls `carry`. */
  during({ values, columns }: Sensitivities, takeSteps: () => void): void {
    this.method.workspace.claim();
    withTiles(() => {
      const stride = padded(columns, STRIP);
      const at = allocate(this.method.f.size * stride);
      this.matrix = { at, stride };
      loadRows(at, stride, values, columns);
      takeSteps();
      storeRows(at, stride, values, columns);
    });
  }

  /** Follows the step that the method has just tried. */
  carry(t: number, h: number): void {
    for (let i = 1; i < stages; i++) {
      this.method.linearise(i, t + stageTime[i] * h, this.linearisations[i]);
      for (let j = 0; j < i; j++) heap.floats[this.couplings[i] + j] = c[i][j] / h;
    }
    this.step.applyTo(this.matrix.at, this.matrix.stride);
  }

  /** One whole step, as sums of rows. */
  private *assignments(): Generator<Assignment> {
    const { f, lu, workspace } = this.method;
    const { rowStart, column } = f.pattern;
    const n = f.size;
    const ofBlocks = (first: number, count: number, state: number, weights: number): WeightedRow[] =>
      Array.from({ length: count }, (_, k) => ({ row: (first + k) * n + state, weight: weights + k }));
    function* advanced(into: number, weights: Float64Array): Generator<Assignment> {
      const at = workspace.constant(Float64Array.of(1, ...weights));
      for (let state = 0; state < n; state++) yield [into * n + state, ofBlocks(S, weights.length + 1, state, at)];
    }

    for (let i = 0; i < stages; i++) {
      if (i > 0) yield* advanced(AT_STAGE, a[i].subarray(0, i));
      const [source, jacobian] = [(i === 0 ? S : AT_STAGE) * n, this.linearisations[i] + 2 * n];
      yield* lu.solveByRows((INCREMENT + i) * n, (state) => [
        ...Array.from(column.subarray(rowStart[state], rowStart[state + 1]), (other, k) => ({
          row: source + other,
          weight: jacobian + rowStart[state] + k,
        })),
        ...ofBlocks(INCREMENT, i, state, this.couplings[i]),
      ]);
    }
    yield* advanced(S, m);
  }
}

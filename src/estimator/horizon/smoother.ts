import { addScaled, dot, times, transposeTimes, zeroVectors } from "../dense.ts";
import type { Factor } from "./factor.ts";
import type { Linearisation } from "./problem.ts";

/** A stage of the linearised window. Its unknown is the start state's distance from the point of linearisation. */
export interface LinearStage {
  line: Linearisation;
  factor: Factor;
  weights: Float64Array;
  /** Measured less predicted. */
  misfit: Float64Array;
  /** Where the stage before ends, less where this one starts. */
  gap: Float64Array;
}

/** A linear term −force·x in a stage's cost. It is how a bound pushes back. */
export type Forces = ReadonlyMap<number, Float64Array>;

export interface Filtered {
  /** Each stage's start, given the measurements up to its end. */
  starts: Float64Array[];
  /** In standard deviations. Independent, if the model is right. */
  innovations: Float64Array[];
}

const NO_FORCES: Forces = new Map();

function addCovarianceTimes(out: Float64Array, root: Float64Array, v: Float64Array, scratch: Float64Array): void {
  const n = v.length;
  transposeTimes(root, v, scratch);
  for (let i = 0; i < n; i++) out[i] += dot(root, i * n, scratch, 0, n);
}

/** Updates `x` with a stage's measurements, and writes their innovations. Without `misfit`, all of them read zero. */
function measure(
  { line, factor }: LinearStage,
  x: Float64Array,
  innovations: Float64Array,
  misfit?: Float64Array,
): void {
  const n = x.length;
  for (let j = 0; j < innovations.length; j++) {
    const innovation = (misfit ? misfit[j] : 0) - dot(line.gradients, j * n, x, 0, n);
    addScaled(x, 0, innovation, factor.gains, j * n, n);
    innovations[j] = innovation * factor.precisions[j];
  }
}

/** The forward pass. With `data` false, it gives the response to the forces alone. */
export function filter(stages: readonly LinearStage[], forces: Forces = NO_FORCES, data = true): Filtered {
  const n = stages[0].gap.length;
  const starts = zeroVectors(stages.map(() => n));
  const innovations = zeroVectors(stages.map(({ factor }) => factor.precisions.length));
  for (let k = 0; k < stages.length; k++) {
    const stage = stages[k];
    const x = starts[k];
    if (k > 0) times(stages[k - 1].line.transition, starts[k - 1], x);
    if (data) addScaled(x, 0, 1, stage.gap, 0, n);
    measure(stage, x, innovations[k], data ? stage.misfit : undefined);
    const force = forces.get(k);
    if (force) addCovarianceTimes(x, stage.factor.root, force, new Float64Array(n));
  }
  return { starts, innovations };
}

/** Solves the linearised window: the forward pass, then the adjoint backwards. The time is linear in its length. */
export function smooth(stages: readonly LinearStage[], forces: Forces = NO_FORCES, data = true): Float64Array[] {
  const { starts } = filter(stages, forces, data);
  const n = starts[0].length;
  const [adjoint, scratch] = zeroVectors([n, n]);
  for (let k = stages.length - 1; k >= 0; k--) {
    const { line, factor, weights, misfit } = stages[k];
    adjoint.set(transposeTimes(line.transition, adjoint, scratch));
    addCovarianceTimes(starts[k], factor.root, adjoint, scratch);
    for (let j = 0; j < weights.length; j++) {
      const residual = (data ? misfit[j] : 0) - dot(line.gradients, j * n, starts[k], 0, n);
      addScaled(adjoint, 0, weights[j] * residual, line.gradients, j * n, n);
    }
    const force = forces.get(k);
    if (force) addScaled(adjoint, 0, 1, force, 0, n);
  }
  return starts;
}

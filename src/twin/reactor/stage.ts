import type { Linearisation, Measurement } from "../../estimator/horizon/problem.ts";
import type { Segment } from "../../model/programme.ts";
import { identitySensitivities } from "../../model/solver/ode.ts";
import type { System } from "../../model/system.ts";

/** A sample of one of the system's outputs. */
export interface Observed extends Measurement {
  row: number;
  time: number;
}

/** What the twin keeps of a step while it is in the window. */
export interface StageRecord {
  start: number;
  end: number;
  /** Counts the late readings that have changed it. */
  revision: number;
  /** In time order. */
  observed: Observed[];
  unrest: Float64Array;
  roughness: number;
  /** Whether a surprise may be put down to a sudden change. */
  jumps: boolean;
  /** On the first day, the twin adapts faster to how well the model fits. */
  learning: boolean;
  /** It is the last of a time in which the model ran on guessed inputs, or the first after that. */
  reopens: boolean;
  isAdrift: boolean;
}

/** Runs the model through a stage with sensitivities, and reads off each measurement at its own time. */
export function lineariseStage(
  system: System,
  segments: Segment[],
  observed: Observed[],
  x: Float64Array,
): Linearisation {
  const n = x.length;
  const sensitivities = identitySensitivities(n);
  const trajectory = system.from(x, sensitivities);
  const predicted = new Float64Array(observed.length);
  const gradients = new Float64Array(observed.length * n);
  let j = 0;
  for (const segment of segments) {
    system.advance(trajectory, segment);
    if (observed[j]?.time !== segment.end) continue;
    const seen = system.observe(trajectory, segment.after);
    for (; observed[j]?.time === segment.end; j++) {
      const { row } = observed[j];
      predicted[j] = seen.values[row];
      gradients.set(seen.gradients.subarray(row * n, (row + 1) * n), j * n);
    }
  }
  return { next: trajectory.x, transition: sensitivities.values, predicted, gradients };
}

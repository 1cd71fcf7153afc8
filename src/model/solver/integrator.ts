import { heap } from "../simd/heap.ts";
import type { Drive, Sensitivities, SparseFunction } from "./ode.ts";
import { ROS34PW2 } from "./ros34pw2.ts";
import { Rosenbrock } from "./rosenbrock.ts";
import { SensitivityCarrier } from "./sensitivities.ts";

export class SolverError extends Error {
  override readonly name = "SolverError";
}

export interface Accuracy {
  /** The error allowed in a step is tolerance × (|x| + scale). */
  tolerance: number;
  scale: Float64Array;
  /** States that the equations keep from going negative, so that the solver must too. */
  nonNegative: Uint8Array;
}

/** A solution under way. Keeping the step size in it makes a run depend on nothing but its own start. */
export interface Trajectory {
  x: Float64Array;
  step: number;
  /** Outranks the integrator's own. */
  tolerance?: number;
  sensitivities?: Sensitivities;
}

const MAX_STEPS = 200_000;
const SMALLEST_STEP = 1e-14;

/** Integrates a stiff system with error control. */
export class Integrator {
  private readonly method: Rosenbrock;
  private readonly accuracy: Accuracy;
  private carrier: SensitivityCarrier | undefined;

  constructor(f: SparseFunction, accuracy: Accuracy) {
    this.method = new Rosenbrock(f);
    this.accuracy = accuracy;
  }

  /** Moves the trajectory from t = 0 to t = duration. */
  advance(trajectory: Trajectory, drive: Drive, duration: number): void {
    const { sensitivities } = trajectory;
    if (!sensitivities) this.takeSteps(trajectory, drive, duration);
    else {
      this.carrier ??= new SensitivityCarrier(this.method);
      this.carrier.during(sensitivities, () => this.takeSteps(trajectory, drive, duration, this.carrier));
    }
  }

  private takeSteps(trajectory: Trajectory, drive: Drive, duration: number, carrier?: SensitivityCarrier): void {
    const { method } = this;
    const { x } = trajectory;
    let t = 0;
    let moved = true;
    for (let steps = 0; t < duration; steps++) {
      if (steps > MAX_STEPS || !(trajectory.step > SMALLEST_STEP))
        throw new SolverError("the equations have no smooth solution here: look for a division by zero or a runaway");
      // Equal steps to the end avoid a last sliver.
      const pieces = Math.ceil((duration - t) / (1.1 * trajectory.step));
      const h = (duration - t) / pieces;
      if (moved) method.startAt(x, drive, t);
      method.attempt(x, drive, t, h);

      const error = this.relativeError(x) / (trajectory.tolerance ?? this.accuracy.tolerance);
      const growth = Math.min(5, Math.max(0.2, 0.9 * error ** (-1 / ROS34PW2.order)));
      // A step that only the segment's end kept short says nothing against a longer one.
      trajectory.step = growth >= 1 ? Math.max(trajectory.step, h * growth) : h * growth;
      moved = error <= 1;
      if (!moved) continue;
      carrier?.carry(t, h);
      this.accept(x);
      t = pieces === 1 ? duration : t + h;
    }
  }

  /** Overshooting zero counts as an error. */
  private relativeError(x: Float64Array): number {
    const { nextAt, errorAt } = this.method;
    const { scale, nonNegative } = this.accuracy;
    const { floats } = heap;
    let worst = 0;
    for (let i = 0; i < x.length; i++) {
      const next = floats[nextAt + i];
      let error = Math.abs(floats[errorAt + i]);
      if (nonNegative[i] && next < 0) error = Math.max(error, Math.min(x[i], 0) - next);
      const before = Math.abs(x[i]);
      const after = Math.abs(next);
      // The larger of the two, without a branch that the processor could not predict.
      const size = (before + after + Math.abs(before - after)) / 2;
      const share = error / (size + scale[i]);
      if (share <= worst) continue;
      if (Number.isNaN(share)) return Number.POSITIVE_INFINITY;
      worst = share;
    }
    return worst;
  }

  private accept(x: Float64Array): void {
    const { nextAt } = this.method;
    const { nonNegative } = this.accuracy;
    const { floats } = heap;
    for (let i = 0; i < x.length; i++) {
      const next = floats[nextAt + i];
      x[i] = next < 0 && nonNegative[i] && x[i] >= 0 ? 0 : next;
    }
  }
}

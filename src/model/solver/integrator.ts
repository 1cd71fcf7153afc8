import { withTiles } from "../simd/tile.ts";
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

  constructor(f: SparseFunction, accuracy: Accuracy) {
    this.method = new Rosenbrock(f);
    this.accuracy = accuracy;
  }

  /** Moves the trajectory from t = 0 to t = duration. */
  advance(trajectory: Trajectory, drive: Drive, duration: number): void {
    const { sensitivities } = trajectory;
    if (!sensitivities) this.takeSteps(trajectory, drive, duration);
    else {
      withTiles(() => {
        const carrier = new SensitivityCarrier(this.method, sensitivities);
        this.takeSteps(trajectory, drive, duration, carrier);
        carrier.store();
      });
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
      carrier?.carry(drive, t, h);
      this.accept(x);
      t = pieces === 1 ? duration : t + h;
    }
  }

  /** Overshooting zero counts as an error. */
  private relativeError(x: Float64Array): number {
    const { next, error } = this.method;
    const { scale, nonNegative } = this.accuracy;
    let worst = 0;
    for (let i = 0; i < x.length; i++) {
      const overshoot = nonNegative[i] ? Math.min(x[i], 0) - next[i] : 0;
      const size = Math.max(Math.abs(x[i]), Math.abs(next[i])) + scale[i];
      worst = Math.max(worst, Math.max(Math.abs(error[i]), overshoot) / size);
    }
    return Number.isNaN(worst) ? Number.POSITIVE_INFINITY : worst;
  }

  private accept(x: Float64Array): void {
    const { next } = this.method;
    const { nonNegative } = this.accuracy;
    for (let i = 0; i < x.length; i++) x[i] = nonNegative[i] && next[i] < 0 && x[i] >= 0 ? 0 : next[i];
  }
}

import type { Unknown } from "./problem.ts";

/** How far below its start a positive unknown is still searched on a log scale. */
const KNEE = 0.02;

/**
 * The scale on which an unknown is searched: asinh(value / knee). It is logarithmic for large values, which straightens
 * the valleys along products and ratios, and linear near zero, so that zero can be reached and crossed.
 */
export class Coordinate {
  readonly start: number;
  readonly bounds: [low: number, high: number];
  private readonly unknown: Unknown;
  private readonly knee: number;

  constructor(unknown: Unknown) {
    const { start, bounds, typical } = unknown;
    this.unknown = unknown;
    if (bounds[0] > 0) this.knee = KNEE * bounds[0];
    else this.knee = bounds[0] === 0 && start > 0 ? KNEE * start : typical;
    this.start = this.of(start);
    this.bounds = [this.of(bounds[0]), this.of(bounds[1])];
  }

  of(value: number): number {
    return Math.asinh(value / this.knee);
  }

  value(z: number): number {
    const { bounds } = this.unknown;
    if (z <= this.bounds[0]) return bounds[0];
    return z >= this.bounds[1] ? bounds[1] : this.knee * Math.sinh(z);
  }

  /** The change of the value for a unit step. */
  slope(z: number): number {
    return this.knee * Math.cosh(z);
  }
}

import { withTiles } from "../../model/simd/heap.ts";
import { Tile } from "../../model/simd/tile.ts";
import type { Linearisation } from "./problem.ts";

/** One stage of the square-root Riccati recursion. It depends on no measured value. */
export interface Factor {
  /** The root of the covariance at the stage's start, given the measurements up to its end. */
  root: Float64Array;
  /** The same, carried to the stage's end. */
  nextRoot: Float64Array;
  /** For each measurement in turn: its Kalman gain, and 1 over the deviation of its innovation. */
  gains: Float64Array;
  precisions: Float64Array;
}

/** `weights` are inverse variances. */
export function factorStage(
  arriving: Float64Array,
  noise: Float64Array,
  line: Linearisation,
  weights: Float64Array,
): Factor {
  const n = noise.length;
  return withTiles(() => {
    const root = rootOfSum(arriving, noise);
    const gradients = new Tile(weights.length, n, line.gradients);
    const [projected, spread] = [new Tile(1, n), new Tile(1, n)];
    const gains = new Float64Array(weights.length * n);
    const precisions = new Float64Array(weights.length);
    // Potter's update, one measurement at a time.
    for (let j = 0; j < weights.length; j++) {
      if (weights[j] === 0) continue;
      projected.combine(0, root, 0, n, gradients.address(j));
      root.project(projected, spread.address(0));
      let variance = 1 / weights[j];
      for (let i = 0; i < n; i++) variance += projected.get(0, i) ** 2;
      root.spread(projected, 0, n, spread.address(0), -1 / (variance + Math.sqrt(variance / weights[j])));
      for (let i = 0; i < n; i++) gains[j * n + i] = spread.get(0, i) / variance;
      precisions[j] = 1 / Math.sqrt(variance);
    }
    const next = new Tile(n, n).setProduct(new Tile(n, n, line.transition), root);
    return {
      root: root.store(new Float64Array(n * n)),
      nextRoot: next.store(new Float64Array(n * n)),
      gains,
      precisions,
    };
  });
}

/** A triangular root of M Mᵀ + diag(d²), by a Householder QR of [M d]ᵀ. Neither square is ever formed. */
function rootOfSum(M: Float64Array, d: Float64Array): Tile {
  const n = d.length;
  const [stacked, root] = [new Tile(2 * n, n), new Tile(n, n)];
  const [reflector, overlap] = [new Tile(1, n + 1), new Tile(1, n)];
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) stacked.set(j, i, M[i * n + j]);
    stacked.set(n + i, i, d[i]);
  }
  // When the turn of column i comes, only its rows i to n + i are not zero.
  for (let i = 0; i < n; i++) {
    let squares = 0;
    for (let r = 0; r <= n; r++) {
      const entry = stacked.get(i + r, i);
      reflector.set(0, r, entry);
      squares += entry * entry;
    }
    const norm = Math.sqrt(squares) * (reflector.get(0, 0) < 0 ? -1 : 1);
    if (norm !== 0) {
      reflector.set(0, 0, reflector.get(0, 0) + norm);
      stacked.skipColumnsBefore(i);
      overlap.combine(0, stacked, i, n + 1, reflector.address(0));
      stacked.spread(overlap, i, n + 1, reflector.address(0), -1 / (norm * reflector.get(0, 0)));
    }
    for (let j = i; j < n; j++) root.set(j, i, stacked.get(i, j));
  }
  return root;
}

function same(a: Float64Array, b: Float64Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** Remembers a stage's last factors. As the window slides, most stages are asked for the same one again. */
export class FactorMemo {
  private entries: { arriving: Float64Array; noise: Float64Array; weights: Float64Array; factor: Factor }[] = [];
  private readonly line: Linearisation;

  constructor(line: Linearisation) {
    this.line = line;
  }

  get(arriving: Float64Array, noise: Float64Array, weights: Float64Array): Factor {
    const known = this.entries.find((e) => e.arriving === arriving && same(e.noise, noise) && same(e.weights, weights));
    if (known && known === this.entries[0]) return known.factor;
    const entry = known ?? { arriving, noise, weights, factor: factorStage(arriving, noise, this.line, weights) };
    // Two are kept: one with jumps and one without.
    this.entries = [entry, ...this.entries.filter((other) => other !== entry).slice(0, 1)];
    return entry.factor;
  }
}

import type { Kernel } from "../algebra/generate.ts";

/** Compressed rows: row i holds the entries rowStart[i] up to rowStart[i + 1]. */
export interface SparsePattern {
  rowStart: Int32Array;
  column: Int32Array;
}

/** The inputs over a stretch of time in which each follows a straight line: u + slope × t. */
export interface Drive {
  u: Float64Array;
  slope: Float64Array;
}

/** f(x, inputs, t), with its exact derivatives. */
export interface SparseFunction {
  size: number;
  pattern: SparsePattern;
  evaluate: Kernel;
  /** Writes f, then ∂f/∂t, then the entries of ∂f/∂x. */
  linearise: Kernel;
}

/** The derivatives of the state in some directions: a row for each state, `columns` wide. */
export interface Sensitivities {
  columns: number;
  values: Float64Array;
}

export function identitySensitivities(size: number): Sensitivities {
  const values = new Float64Array(size * size);
  for (let i = 0; i < size; i++) values[i * size + i] = 1;
  return { columns: size, values };
}

export const linearisationSize = (f: SparseFunction): number => 2 * f.size + f.pattern.column.length;

export function linearisationFor(f: SparseFunction): Float64Array {
  return new Float64Array(linearisationSize(f));
}

/** (∂f/∂x) × S, by rows. */
export function jacobianTimes(
  f: SparseFunction,
  linearisation: Float64Array,
  { columns, values }: Sensitivities,
): Float64Array {
  const { rowStart, column } = f.pattern;
  const out = new Float64Array(f.size * columns);
  for (let row = 0; row < f.size; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const entry = linearisation[2 * f.size + k];
      for (let j = 0; j < columns; j++) out[row * columns + j] += entry * values[column[k] * columns + j];
    }
  }
  return out;
}

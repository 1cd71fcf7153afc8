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
  evaluate(x: Float64Array, u: Float64Array, slope: Float64Array, t: number, out: Float64Array): void;
  /** Writes f, then ∂f/∂t, then the entries of ∂f/∂x. */
  linearise(x: Float64Array, u: Float64Array, slope: Float64Array, t: number, out: Float64Array): void;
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

export function linearisationFor(f: SparseFunction): Float64Array {
  return new Float64Array(2 * f.size + f.pattern.column.length);
}

/** Adds row `row` of (∂f/∂x) × S to `out`, starting at `at`. */
export function addJacobianRowTimes(
  f: SparseFunction,
  linearisation: Float64Array,
  row: number,
  S: Float64Array,
  width: number,
  out: Float64Array,
  at: number,
): void {
  const { rowStart, column } = f.pattern;
  addRows(out, at, S, width, column, linearisation, 2 * f.size, rowStart[row], rowStart[row + 1], 1);
}

/**
 * out[at...] += sign × Σ weight[weightsAt + k] × rows[index[k]], for k from `from` up to `to`.
 * Nearly all the time of a sensitivity goes here, so it takes four rows in each pass over `out`.
 */
export function addRows(
  out: Float64Array,
  at: number,
  rows: Float64Array,
  width: number,
  index: Int32Array,
  weight: Float64Array,
  weightsAt: number,
  from: number,
  to: number,
  sign: number,
): void {
  let k = from;
  for (; k + 3 < to; k += 4) {
    const a = sign * weight[weightsAt + k];
    const b = sign * weight[weightsAt + k + 1];
    const c = sign * weight[weightsAt + k + 2];
    const d = sign * weight[weightsAt + k + 3];
    let ia = index[k] * width;
    let ib = index[k + 1] * width;
    let ic = index[k + 2] * width;
    let id = index[k + 3] * width;
    for (let j = at, end = at + width; j < end; j++)
      out[j] += a * rows[ia++] + b * rows[ib++] + c * rows[ic++] + d * rows[id++];
  }
  for (; k < to; k++) {
    const a = sign * weight[weightsAt + k];
    let ia = index[k] * width;
    for (let j = at, end = at + width; j < end; j++) out[j] += a * rows[ia++];
  }
}

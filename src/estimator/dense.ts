// Vectors, and matrices that are stored by rows. They take offsets, as a view for each row would cost more.

export function dot(a: Float64Array, atA: number, b: Float64Array, atB: number, length: number): number {
  let even = 0;
  let odd = 0;
  let i = atA;
  let j = atB;
  for (const end = atA + length - 3; i < end; i += 4, j += 4) {
    even += a[i] * b[j] + a[i + 1] * b[j + 1];
    odd += a[i + 2] * b[j + 2] + a[i + 3] * b[j + 3];
  }
  for (const end = atA + length; i < end; ) even += a[i++] * b[j++];
  return even + odd;
}

/** y += weight × x */
export function addScaled(
  y: Float64Array,
  atY: number,
  weight: number,
  x: Float64Array,
  atX: number,
  length: number,
): void {
  if (weight === 0) return;
  let i = atY;
  let j = atX;
  for (const end = atY + length - 3; i < end; i += 4, j += 4) {
    y[i] += weight * x[j];
    y[i + 1] += weight * x[j + 1];
    y[i + 2] += weight * x[j + 2];
    y[i + 3] += weight * x[j + 3];
  }
  for (const end = atY + length; i < end; ) y[i++] += weight * x[j++];
}

/** out = A v */
export function times(
  A: Float64Array,
  v: Float64Array,
  out: Float64Array = new Float64Array(A.length / v.length),
): Float64Array {
  const n = v.length;
  for (let i = 0; i < out.length; i++) out[i] = dot(A, i * n, v, 0, n);
  return out;
}

/** out = Aᵀ v, for a square A. */
export function transposeTimes(A: Float64Array, v: Float64Array, out: Float64Array): Float64Array {
  const n = v.length;
  out.fill(0);
  for (let i = 0; i < n; i++) addScaled(out, 0, v[i], A, i * n, n);
  return out;
}

/** Vectors of zeros in one buffer. A buffer for each would cost more than the arithmetic on it. */
export function zeroVectors(lengths: readonly number[]): Float64Array[] {
  const buffer = new ArrayBuffer(8 * lengths.reduce((sum, length) => sum + length, 0));
  let used = 0;
  return lengths.map((length) => {
    const vector = new Float64Array(buffer, used, length);
    used += 8 * length;
    return vector;
  });
}

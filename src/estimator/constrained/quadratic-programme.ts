import { addScaled, dot } from "../dense.ts";

/** A function near a point. */
export interface Linear {
  value: number;
  gradient: Float64Array;
}

/** Minimise gradient·d + ½ d·curvature·d + penalty × Σ max(0, value + gradient·d), with low < d < high. */
export interface QuadraticProgramme {
  gradient: Float64Array;
  /** Positive definite, by rows. */
  curvature: Float64Array;
  constraints: Linear[];
  penalty: number;
  low: Float64Array;
  high: Float64Array;
}

export interface Step {
  step: Float64Array;
  /** One for each constraint: zero where it is slack, and the penalty where it stays broken. */
  multipliers: Float64Array;
}

const ITERATIONS = 60;
const CLOSED_GAP = 1e-9;
const CENTRING = 0.1;
const TO_BOUNDARY = 0.995;

/** A primal-dual interior-point method. As a constraint may be broken at a price, there is always a solution. */
export function solveQuadratic({ gradient, curvature, constraints, penalty, low, high }: QuadraticProgramme): Step {
  const [n, m] = [gradient.length, constraints.length];
  const d = low.map((each, i) => (each + high[i]) / 2);
  const at = ({ value, gradient: row }: Linear): number => value + dot(row, 0, d, 0, n);
  // Each gap has a price, and their product goes to zero. The gaps are those to the low and the high bounds,
  // then the room that each constraint has, then by how much it is broken.
  const [LOW, HIGH, ROOM, BREACH] = [0, n, 2 * n, 2 * n + m];
  const gaps = Float64Array.of(
    ...d.map((each, i) => each - low[i]),
    ...d.map((each, i) => high[i] - each),
    ...constraints.map((each) => Math.max(-at(each), 0) + 1),
    ...constraints.map((each) => Math.max(at(each), 0) + 1),
  );
  const prices = gaps.map((gap, i) => (i < ROOM ? 1 / gap : penalty / 2));

  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const target = (CENTRING * dot(gaps, 0, prices, 0, gaps.length)) / gaps.length;
    if (target < CENTRING * CLOSED_GAP) break;
    const matrix = curvature.slice();
    const pull = gradient.map(
      (g, i) => target / gaps[LOW + i] - target / gaps[HIGH + i] - g - dot(curvature, i * n, d, 0, n),
    );
    for (let i = 0; i < n; i++)
      matrix[i * n + i] += prices[LOW + i] / gaps[LOW + i] + prices[HIGH + i] / gaps[HIGH + i];
    const rows = constraints.map((constraint, k) => {
      const [held, spare, row] = [prices[ROOM + k], prices[BREACH + k], constraint.gradient];
      const weight = 1 / (gaps[ROOM + k] / held + gaps[BREACH + k] / spare);
      const miss = at(constraint) + target / held - target / spare;
      addScaled(pull, 0, -held - weight * miss, row, 0, n);
      for (let i = 0; i < n; i++) addScaled(matrix, i * n, weight * row[i], row, 0, i + 1);
      return { row, weight, miss };
    });
    const move = solveSymmetric(matrix, pull);
    if (!move) break;

    const [gapMoves, priceMoves] = [new Float64Array(gaps.length), new Float64Array(gaps.length)];
    const balancing = (own: Float64Array, other: Float64Array, otherMove: number, i: number): number =>
      (target - own[i] * (other[i] + otherMove)) / other[i];
    for (let i = 0; i < ROOM; i++) {
      gapMoves[i] = i < HIGH ? move[i] : -move[i - HIGH];
      priceMoves[i] = balancing(prices, gaps, gapMoves[i], i);
    }
    for (const [k, { row, weight, miss }] of rows.entries()) {
      priceMoves[ROOM + k] = weight * (dot(row, 0, move, 0, n) + miss);
      priceMoves[BREACH + k] = -priceMoves[ROOM + k];
      for (const i of [ROOM + k, BREACH + k]) gapMoves[i] = balancing(gaps, prices, priceMoves[i], i);
    }
    const share = Math.min(longestShare(gaps, gapMoves), longestShare(prices, priceMoves));
    addScaled(d, 0, share, move, 0, n);
    addScaled(gaps, 0, share, gapMoves, 0, gaps.length);
    addScaled(prices, 0, share, priceMoves, 0, gaps.length);
  }
  return { step: d, multipliers: prices.slice(ROOM, BREACH) };
}

/** Of a move, so that the values stay positive. */
const longestShare = (values: Float64Array, moves: Float64Array): number =>
  moves.reduce((share, move, i) => (move < 0 ? Math.min(share, (-TO_BOUNDARY * values[i]) / move) : share), 1);

/** By Cholesky, in place, on the lower triangle. Gives nothing where rounding has made the matrix singular. */
function solveSymmetric(L: Float64Array, x: Float64Array): Float64Array | undefined {
  const n = x.length;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) L[i * n + j] = (L[i * n + j] - dot(L, i * n, L, j * n, j)) / L[j * n + j];
    L[i * n + i] = Math.sqrt(L[i * n + i] - dot(L, i * n, L, i * n, i));
    if (!(L[i * n + i] > 0)) return undefined;
    x[i] = (x[i] - dot(L, i * n, x, 0, i)) / L[i * n + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    x[i] /= L[i * n + i];
    addScaled(x, 0, -x[i], L, i * n, i);
  }
  return x;
}

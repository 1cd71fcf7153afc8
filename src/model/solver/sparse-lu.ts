import { addRows, type SparsePattern } from "./ode.ts";

/**
 * Factorises shift × I − J for one pattern of J, again and again. The pivots are the diagonal, in an order chosen
 * once for little fill-in. The shift keeps them large, and a step with a poor one fails its error test.
 */
export class SparseLu {
  private readonly order: Int32Array;
  /** Row r of the factors is that of state order[r]: first L, then the pivot's inverse at diagonal[r], then U. */
  private readonly rowStart: Int32Array;
  private readonly diagonal: Int32Array;
  private readonly column: Int32Array;
  private readonly rank: Int32Array;
  private readonly values: Float64Array;
  private readonly work: Float64Array;
  private readonly pattern: SparsePattern;

  constructor(pattern: SparsePattern) {
    const size = pattern.rowStart.length - 1;
    const { order, rows } = eliminate(pattern);
    this.pattern = pattern;
    this.order = Int32Array.from(order);
    this.rank = new Int32Array(size);
    for (const [position, state] of order.entries()) this.rank[state] = position;
    const sorted = order.map((state) => [...rows[state]].sort((a, b) => this.rank[a] - this.rank[b]));
    this.rowStart = new Int32Array(size + 1);
    this.diagonal = new Int32Array(size);
    for (const [r, row] of sorted.entries()) {
      this.diagonal[r] = this.rowStart[r] + row.indexOf(order[r]);
      this.rowStart[r + 1] = this.rowStart[r] + row.length;
    }
    this.column = Int32Array.from(sorted.flat());
    this.values = new Float64Array(this.column.length);
    this.work = new Float64Array(size);
  }

  /** The entries of J stand in `jacobian` from `at` on. */
  factorise(shift: number, jacobian: Float64Array, at: number): void {
    const { order, rowStart, diagonal, column, rank, values, work, pattern } = this;
    for (let r = 0; r < order.length; r++) {
      const state = order[r];
      for (let k = rowStart[r]; k < rowStart[r + 1]; k++) work[column[k]] = 0;
      for (let k = pattern.rowStart[state]; k < pattern.rowStart[state + 1]; k++)
        work[pattern.column[k]] = -jacobian[at + k];
      work[state] += shift;
      for (let k = rowStart[r]; k < diagonal[r]; k++) {
        const above = rank[column[k]];
        const multiplier = work[column[k]] * values[diagonal[above]];
        values[k] = multiplier;
        for (let j = diagonal[above] + 1, end = rowStart[above + 1]; j < end; j++)
          work[column[j]] -= multiplier * values[j];
      }
      values[diagonal[r]] = 1 / work[state];
      for (let k = diagonal[r] + 1; k < rowStart[r + 1]; k++) values[k] = work[column[k]];
    }
  }

  solve(b: Float64Array): void {
    const { order, rowStart, diagonal, column, values } = this;
    for (let r = 0; r < order.length; r++) {
      let sum = b[order[r]];
      for (let k = rowStart[r], end = diagonal[r]; k < end; k++) sum -= values[k] * b[column[k]];
      b[order[r]] = sum;
    }
    for (let r = order.length - 1; r >= 0; r--) {
      let sum = b[order[r]];
      for (let k = diagonal[r] + 1, end = rowStart[r + 1]; k < end; k++) sum -= values[k] * b[column[k]];
      b[order[r]] = sum * values[diagonal[r]];
    }
  }

  /** Solves in place for all the columns of a matrix that is stored by rows. */
  solveColumns(B: Float64Array, width: number): void {
    const { order, rowStart, diagonal, column, values } = this;
    for (let r = 0; r < order.length; r++)
      addRows(B, order[r] * width, B, width, column, values, 0, rowStart[r], diagonal[r], -1);
    for (let r = order.length - 1; r >= 0; r--) {
      const at = order[r] * width;
      addRows(B, at, B, width, column, values, 0, diagonal[r] + 1, rowStart[r + 1], -1);
      const inverse = values[diagonal[r]];
      for (let j = at; j < at + width; j++) B[j] *= inverse;
    }
  }
}

/** Symbolic elimination by Markowitz's rule. Gives the order, and each row's pattern with its fill-in. */
function eliminate({ rowStart, column }: SparsePattern): { order: number[]; rows: Set<number>[] } {
  const states = Array.from({ length: rowStart.length - 1 }, (_, i) => i);
  const rows = states.map((i) => new Set([i, ...column.subarray(rowStart[i], rowStart[i + 1])]));
  const right = rows.map((row, i) => new Set([...row].filter((j) => j !== i)));
  const below = states.map(() => new Set<number>());
  for (const i of states) for (const j of right[i]) below[j].add(i);

  const order: number[] = [];
  const remaining = new Set(states);
  const cost = (i: number): number => right[i].size * below[i].size;
  while (remaining.size > 0) {
    const pivot = [...remaining].reduce((best, i) => (cost(i) < cost(best) ? i : best));
    for (const i of below[pivot]) {
      right[i].delete(pivot);
      for (const j of right[pivot]) {
        if (i === j) continue;
        rows[i].add(j);
        right[i].add(j);
        below[j].add(i);
      }
    }
    for (const j of right[pivot]) below[j].delete(pivot);
    remaining.delete(pivot);
    order.push(pivot);
  }
  return { order, rows };
}

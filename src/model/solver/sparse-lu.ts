import { generate, type Kernel } from "../algebra/generate.ts";
import { div, mul, neg, sub, type Term, term, variable } from "../algebra/term.ts";
import { RowList, Tile } from "../simd/tile.ts";
import type { SparsePattern } from "./ode.ts";

/** One row of the factors: its entries of L from `start`, the pivot's inverse at `diagonal`, then U up to `end`. */
interface Row {
  state: number;
  start: number;
  diagonal: number;
  end: number;
}

/**
 * Factorises shift × I − J for one pattern of J, again and again, in generated straight-line code. The pivots are the
 * diagonal, in an order chosen once for little fill-in. The shift keeps them large, and a step with a poor one fails
 * its error test.
 */
export class SparseLu {
  private readonly rows: Row[] = [];
  private readonly column: Int32Array;
  private readonly values: Float64Array;
  private readonly factoriser: Kernel;
  private readonly solver: Kernel;

  /** The entries of J will stand in an array from `at` on. */
  constructor(pattern: SparsePattern, at: number) {
    const { order, filled } = eliminate(pattern);
    const rank = new Map(order.map((state, position) => [state, position]));
    const columns: number[] = [];
    for (const state of order) {
      const sorted = [...filled[state]].sort((a, b) => Number(rank.get(a)) - Number(rank.get(b)));
      const start = columns.length;
      this.rows.push({ state, start, diagonal: start + sorted.indexOf(state), end: columns.push(...sorted) });
    }
    this.column = Int32Array.from(columns);
    this.values = new Float64Array(columns.length);
    this.factoriser = generate(this.factorTerms(pattern, at), (slot) => slot);
    this.solver = generate(this.solutionTerms(), (slot) => slot);
  }

  factorise(shift: number, jacobian: Float64Array): void {
    this.factoriser(jacobian, jacobian, jacobian, shift, this.values);
  }

  solve(b: Float64Array, out: Float64Array): void {
    this.solver(b, this.values, b, 0, out);
  }

  /** Gives a function that solves in place for all columns of the block of a tile that starts at row `first`. */
  forTiles(): (B: Tile, first: number) => void {
    const list = new RowList(this.column).address;
    const weights = new Tile(1, this.values.length, this.values).address(0);
    return (B, first) => {
      for (const { state, start, diagonal } of this.rows)
        if (diagonal > start)
          B.combineListed(first + state, B, first, list + 4 * start, diagonal - start, weights + 8 * start, 1, -1);
      for (let r = this.rows.length - 1; r >= 0; r--) {
        const { state, diagonal, end } = this.rows[r];
        const [from, inverse] = [diagonal + 1, this.values[diagonal]];
        B.combineListed(first + state, B, first, list + 4 * from, end - from, weights + 8 * from, inverse, -inverse);
      }
    };
  }

  private factorTerms({ rowStart, column }: SparsePattern, at: number): Term[] {
    const entries: Term[] = [];
    const rowOf = new Map(this.rows.map((row) => [row.state, row]));
    for (const { state, start, diagonal, end } of this.rows) {
      const work = new Map([[state, variable("t", 0)]]);
      const now = (j: number): Term => work.get(j) ?? term(0);
      for (let k = rowStart[state]; k < rowStart[state + 1]; k++) {
        const entry = variable("x", at + k);
        work.set(column[k], column[k] === state ? sub(now(state), entry) : neg(entry));
      }
      for (let k = start; k < diagonal; k++) {
        const above = rowOf.get(this.column[k]) as Row;
        entries[k] = mul(now(above.state), entries[above.diagonal]);
        for (let j = above.diagonal + 1; j < above.end; j++)
          work.set(this.column[j], sub(now(this.column[j]), mul(entries[k], entries[j])));
      }
      entries[diagonal] = div(1, now(state));
      for (let k = diagonal + 1; k < end; k++) entries[k] = now(this.column[k]);
    }
    return entries;
  }

  private solutionTerms(): Term[] {
    const x = this.rows.map((_, i) => variable("x", i));
    const reduce = (state: number, from: number, to: number): void => {
      for (let k = from; k < to; k++) x[state] = sub(x[state], mul(variable("u", k), x[this.column[k]]));
    };
    for (const { state, start, diagonal } of this.rows) reduce(state, start, diagonal);
    for (const { state, diagonal, end } of this.rows.toReversed()) {
      reduce(state, diagonal + 1, end);
      x[state] = mul(x[state], variable("u", diagonal));
    }
    return x;
  }
}

/** Symbolic elimination by Markowitz's rule. Gives the order, and each row's pattern with its fill-in. */
function eliminate({ rowStart, column }: SparsePattern): { order: number[]; filled: Set<number>[] } {
  const states = Array.from({ length: rowStart.length - 1 }, (_, i) => i);
  const filled = states.map((i) => new Set([i, ...column.subarray(rowStart[i], rowStart[i + 1])]));
  const right = filled.map((row, i) => new Set([...row].filter((j) => j !== i)));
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
        filled[i].add(j);
        right[i].add(j);
        below[j].add(i);
      }
    }
    for (const j of right[pivot]) below[j].delete(pivot);
    remaining.delete(pivot);
    order.push(pivot);
  }
  return { order, filled };
}

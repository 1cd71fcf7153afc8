import { generate, type Kernel } from "../algebra/generate.ts";
import { add, div, mul, sub, type Term, term, variable } from "../algebra/term.ts";
import type { Assignment, WeightedRow } from "../simd/row-programme.ts";
import type { Workspace } from "../simd/workspace.ts";
import type { SparsePattern } from "./ode.ts";

/**
 * One row of the factors: −L from `start`, the pivot's inverse at `diagonal`, then −U over the pivot up to `end`.
 * Kept so, each step of a substitution is a plain weighted sum.
 */
interface Row {
  state: number;
  start: number;
  diagonal: number;
  end: number;
}

/**
 * Factorises shift × I − J for one pattern of J, again and again, in generated straight-line code. The pivots are the
 * diagonal, in an order chosen once for little fill-in. The shift keeps them large, and a step with a poor one fails
 * its error test. Vectors and matrices are places in the heap.
 */
export class SparseLu {
  private readonly rows: Row[] = [];
  private readonly column: Int32Array;
  private readonly values: number;
  private readonly factoriser: Kernel["inHeap"];
  private readonly solver: Kernel["inHeap"];

  constructor(pattern: SparsePattern, workspace: Workspace) {
    const { order, filled } = eliminate(pattern);
    const rank = new Map(order.map((state, position) => [state, position]));
    const columns: number[] = [];
    for (const state of order) {
      const sorted = [...filled[state]].sort((a, b) => Number(rank.get(a)) - Number(rank.get(b)));
      const start = columns.length;
      this.rows.push({ state, start, diagonal: start + sorted.indexOf(state), end: columns.push(...sorted) });
    }
    this.column = Int32Array.from(columns);
    this.values = workspace.take(columns.length);
    this.factoriser = generate(this.factorTerms(pattern), (slot) => slot).inHeap;
    this.solver = generate(this.solutionTerms(), (slot) => slot).inHeap;
  }

  factorise(shift: number, jacobian: number): void {
    this.factoriser(8 * jacobian, 0, 0, shift, 8 * this.values);
  }

  /** `out` needs room for two vectors. The first is the solution. */
  solve(b: number, out: number): void {
    this.solver(8 * b, 8 * this.values, 0, 0, 8 * out);
  }

  /** The same for many columns at once: the solution goes to the rows from `first` on. */
  *solveByRows(first: number, rightSide: (state: number) => WeightedRow[]): Generator<Assignment> {
    const entries = (from: number, to: number): WeightedRow[] =>
      Array.from(this.column.subarray(from, to), (j, k) => ({ row: first + j, weight: this.values + from + k }));
    for (const { state, start, diagonal } of this.rows)
      yield [first + state, [...rightSide(state), ...entries(start, diagonal)]];
    for (const { state, diagonal, end } of this.rows.toReversed())
      yield [first + state, entries(diagonal, end).reverse()];
  }

  private factorTerms({ rowStart, column }: SparsePattern): Term[] {
    const entries: Term[] = [];
    const negatedU: Term[] = [];
    const rowOf = new Map(this.rows.map((row) => [row.state, row]));
    for (const { state, start, diagonal, end } of this.rows) {
      // The row of J − shift × I, but for the shift.
      const work = new Map<number, Term>();
      const now = (j: number): Term => work.get(j) ?? term(0);
      for (let k = rowStart[state]; k < rowStart[state + 1]; k++) work.set(column[k], variable("x", k));
      for (let k = start; k < diagonal; k++) {
        const above = rowOf.get(this.column[k]) as Row;
        entries[k] = mul(now(above.state), entries[above.diagonal]);
        for (let j = above.diagonal + 1; j < above.end; j++)
          work.set(this.column[j], add(now(this.column[j]), mul(entries[k], negatedU[j])));
      }
      entries[diagonal] = div(1, sub(variable("t", 0), now(state)));
      for (let k = diagonal + 1; k < end; k++) {
        negatedU[k] = now(this.column[k]);
        entries[k] = mul(negatedU[k], entries[diagonal]);
      }
    }
    return entries;
  }

  /** The solution, then the result of the forward pass: made to store it, the compiler keeps far fewer values alive. */
  private solutionTerms(): Term[] {
    const x = this.rows.map((_, i) => variable("x", i));
    const weighted = (k: number): Term => mul(variable("u", k), x[this.column[k]]);
    for (const { state, start, diagonal } of this.rows)
      for (let k = start; k < diagonal; k++) x[state] = add(x[state], weighted(k));
    const forward = [...x];
    for (const { state, diagonal, end } of this.rows.toReversed()) {
      x[state] = weighted(diagonal);
      for (let k = end - 1; k > diagonal; k--) x[state] = add(x[state], weighted(k));
    }
    return [...x, ...forward];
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

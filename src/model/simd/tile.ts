import { allocate, heap, loadRows, padded, storeRows } from "./heap.ts";
import { kernels, LANES } from "./kernels.ts";

const { combine, combineTwice, spread, project } = kernels;

/** A matrix that the SIMD kernels can reach. Every operation works on whole rows. Make it within `withTiles`. */
export class Tile {
  readonly rows: number;
  readonly columns: number;
  private readonly at: number;
  private readonly stride: number;
  /** The address of the list 0, 1, 2, ... */
  private readonly inOrder: number;
  /** Columns before this one are passed over. */
  private skipped = 0;

  /** It holds the rows `from`, or zeros. */
  constructor(rows: number, columns: number, from?: ArrayLike<number>) {
    this.rows = rows;
    this.columns = columns;
    this.stride = padded(columns);
    this.at = allocate(rows * this.stride);
    const list = allocate(rows / 2);
    const { floats, integers } = heap;
    for (let i = 0; i < rows; i++) integers[2 * list + i] = i;
    this.inOrder = 8 * list;
    if (from) loadRows(this.at, this.stride, from, columns);
    else floats.fill(0, this.at, list);
  }

  get(row: number, column: number): number {
    return heap.floats[this.at + row * this.stride + column];
  }

  set(row: number, column: number, value: number): void {
    heap.floats[this.at + row * this.stride + column] = value;
  }

  /** Copies rows out until `into` is full. */
  store(into: Float64Array): Float64Array {
    storeRows(this.at, this.stride, into, this.columns);
    return into;
  }

  /** Says that columns before this one no longer matter, which saves work on them. */
  skipColumnsBefore(column: number): void {
    this.skipped = column - (column % LANES);
  }

  /** Where an entry is. The kernels read and write runs of weights there. */
  address(row: number, column = 0): number {
    return 8 * (this.at + row * this.stride + column);
  }

  /** Row `row` of this = scale × Σ weights[k] × row (first + k) of `source`. */
  combine(row: number, source: Tile, first: number, count: number, weights: number, scale = 1): void {
    const { skipped, stride } = source;
    const out = this.address(row, skipped);
    const rows = source.address(first, skipped);
    combine(out, rows, 8 * stride, 8 * (stride - skipped), source.inOrder, weights, count, scale);
  }

  /** Row (first + k) of this += scale × weights[k] × the first row of `source`. */
  spread(source: Tile, first: number, count: number, weights: number, scale: number): void {
    const { skipped, stride } = this;
    const row = source.address(0, skipped);
    const rows = this.address(first, skipped);
    spread(row, rows, 8 * stride, 8 * (stride - skipped), weights, count, scale);
  }

  /** Writes this × (the first row of `vector`) to the address `out`. */
  project(vector: Tile, out: number): void {
    project(vector.address(0), this.address(0), 8 * this.stride, 8 * this.stride, out, this.rows);
  }

  /** this = A × B. Two rows at a time halve the reading of B. */
  setProduct(A: Tile, B: Tile): this {
    const { skipped, stride } = B;
    const [rows, bytes] = [B.address(0, skipped), 8 * (stride - skipped)];
    let i = 0;
    for (; i + 1 < this.rows; i += 2)
      combineTwice(this.address(i, skipped), rows, 8 * stride, bytes, A.address(i), A.address(i + 1), B.rows);
    if (i < this.rows) this.combine(i, B, 0, B.rows, A.address(i));
    return this;
  }
}

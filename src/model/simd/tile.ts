import { kernels, LANES } from "./kernels.ts";

const PAGE = 65_536;
const { memory, combine, spread, project } = kernels;

let floats = new Float64Array(memory.buffer);
let integers = new Int32Array(memory.buffer);
/** In numbers of eight bytes. */
let used = 0;

function allocate(count: number): number {
  const at = used;
  used += Math.ceil(count / LANES) * LANES;
  if (used > floats.length) {
    memory.grow(Math.ceil((8 * (used - floats.length)) / PAGE));
    floats = new Float64Array(memory.buffer);
    integers = new Int32Array(memory.buffer);
  }
  floats.fill(0, at, used);
  return at;
}

/** Tiles live in the kernels' memory, and only until the `work` that made them returns. */
export function withTiles<T>(work: () => T): T {
  const before = used;
  try {
    return work();
  } finally {
    used = before;
  }
}

/** A list of row numbers. */
export class RowList {
  readonly address: number;

  constructor(rows: ArrayLike<number>) {
    const at = allocate(rows.length / 2);
    integers.set(rows, 2 * at);
    this.address = 8 * at;
  }
}

/** A matrix that the SIMD kernels can reach. Every operation works on whole rows. */
export class Tile {
  readonly rows: number;
  readonly columns: number;
  private readonly at: number;
  private readonly stride: number;
  /** 0, 1, 2, ... */
  private readonly inOrder: RowList;
  /** Columns before this one are passed over. */
  private skipped = 0;

  constructor(rows: number, columns: number, from?: ArrayLike<number>) {
    this.rows = rows;
    this.columns = columns;
    this.stride = Math.ceil(columns / LANES) * LANES;
    this.at = allocate(rows * this.stride);
    this.inOrder = new RowList({ length: 0 });
    allocate(rows / 2);
    for (let i = 0; i < rows; i++) integers[this.inOrder.address / 4 + i] = i;
    if (from) this.load(from);
  }

  get(row: number, column: number): number {
    return floats[this.at + row * this.stride + column];
  }

  set(row: number, column: number, value: number): void {
    floats[this.at + row * this.stride + column] = value;
  }

  /** Fills rows from the top. */
  load(from: ArrayLike<number>): void {
    const { at, columns, stride } = this;
    const heap = floats;
    for (let k = 0, row = at; k < from.length; row += stride)
      for (let j = 0; j < columns; j++) heap[row + j] = from[k++];
  }

  /** Copies rows out, from `first` on, until `into` is full. */
  store(into: Float64Array, first = 0): Float64Array {
    const { at, columns, stride } = this;
    const heap = floats;
    for (let k = 0, row = at + first * stride; k < into.length; row += stride)
      for (let j = 0; j < columns; j++) into[k++] = heap[row + j];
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

  /** Row `row` of this = keep × itself + scale × Σ weights[k] × row (first + k) of `source`. */
  combine(row: number, source: Tile, first: number, count: number, weights: number, keep = 0, scale = 1): void {
    this.combineListed(row, source, first, source.inOrder.address, count, weights, keep, scale);
  }

  /** The same for the rows (first + list[k]), where `list` is an address within a RowList. */
  combineListed(
    row: number,
    source: Tile,
    first: number,
    list: number,
    count: number,
    weights: number,
    keep: number,
    scale: number,
  ): void {
    const { skipped, stride } = source;
    combine(
      this.address(row, skipped),
      source.address(first, skipped),
      8 * stride,
      8 * (stride - skipped),
      list,
      weights,
      count,
      keep,
      scale,
    );
  }

  /** Row (first + k) of this += scale × weights[k] × the first row of `source`. */
  spread(source: Tile, first: number, count: number, weights: number, scale: number): void {
    const { skipped, stride } = this;
    spread(
      source.address(0, skipped),
      this.address(first, skipped),
      8 * stride,
      8 * (stride - skipped),
      weights,
      count,
      scale,
    );
  }

  /** Writes this × (the first row of `vector`) to the address `out`. */
  project(vector: Tile, out: number): void {
    project(vector.address(0), this.address(0), 8 * this.stride, 8 * this.stride, out, this.rows);
  }

  /** Treats this tile as a stack of equal blocks: block `out` = keep × itself + scale × Σ weights[k] × block k. */
  combineBlocks(blockRows: number, out: number, count: number, weights: number, keep: number, scale: number): void {
    const bytes = 8 * blockRows * this.stride;
    combine(
      this.address(out * blockRows),
      this.address(0),
      bytes,
      bytes,
      this.inOrder.address,
      weights,
      count,
      keep,
      scale,
    );
  }

  /** this = A × B */
  setProduct(A: Tile, B: Tile): this {
    for (let i = 0; i < this.rows; i++) this.combine(i, B, 0, B.rows, A.address(i));
    return this;
  }
}

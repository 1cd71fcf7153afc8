import { kernels, LANES } from "./kernels.ts";

const PAGE = 65_536;
const { memory } = kernels;

/**
 * The memory that all WebAssembly code shares: a workspace at the bottom, and a stack above it. Places in it count
 * numbers of eight bytes. Growth replaces these views, so keep neither across an allocation.
 */
export const heap = { floats: new Float64Array(memory.buffer), integers: new Int32Array(memory.buffer) };

let floor = 0;
let top = 0;

export const padded = (count: number, multiple = LANES): number => Math.ceil(count / multiple) * multiple;

function growTo(size: number): void {
  if (size <= heap.floats.length) return;
  memory.grow(Math.ceil((8 * (size - heap.floats.length)) / PAGE));
  heap.floats = new Float64Array(memory.buffer);
  heap.integers = new Int32Array(memory.buffer);
}

/** Keeps the stack clear of the first `size` numbers. */
export function reserveBottom(size: number): void {
  if (size <= floor) return;
  if (top > floor) throw new Error("The workspace cannot grow while tiles are in use.");
  floor = top = padded(size);
  growTo(floor);
}

/** Takes room from the stack, and leaves in it whatever was there. */
export function allocate(count: number): number {
  const at = top;
  top += padded(count);
  growTo(top);
  return at;
}

/** Tiles, and all else on the stack, live only until the `work` that made them returns. */
export function withTiles<T>(work: () => T): T {
  const before = top;
  try {
    return work();
  } finally {
    top = before;
  }
}

/** Copies a matrix in, with its rows `stride` apart and zeros between them. */
export function loadRows(at: number, stride: number, from: ArrayLike<number>, columns: number): void {
  const before = top;
  const packed = allocate(from.length);
  heap.floats.set(from, packed);
  kernels.copyRows(8 * at, 8 * stride, 8 * packed, 8 * columns, from.length / columns);
  top = before;
}

/** Copies rows out until `into` is full. */
export function storeRows(at: number, stride: number, into: Float64Array, columns: number): void {
  const before = top;
  const packed = allocate(into.length);
  kernels.copyRows(8 * packed, 8 * columns, 8 * at, 8 * stride, into.length / columns);
  into.set(heap.floats.subarray(packed, packed + into.length));
  top = before;
}

import { heap, padded, reserveBottom } from "./heap.ts";

let owner: Workspace | undefined;

/**
 * A layout of the bottom of the heap. Its places never change, so they can be written into lists for the kernels.
 * All workspaces overlap, so that none has to be freed: what is in one lasts until another is claimed.
 */
export class Workspace {
  private size = 0;
  private readonly constants: { at: number; values: Float64Array | Int32Array }[] = [];

  take(count: number): number {
    const at = this.size;
    this.size += padded(count);
    if (owner === this) owner = undefined;
    return at;
  }

  /** Room that holds `values` after every claim. */
  constant(values: Float64Array | Int32Array): number {
    const at = this.take(values.byteLength / 8);
    this.constants.push({ at, values });
    return at;
  }

  claim(): void {
    if (owner === this) return;
    reserveBottom(this.size);
    heap.floats.fill(0, 0, this.size);
    for (const { at, values } of this.constants) {
      if (values instanceof Int32Array) heap.integers.set(values, 2 * at);
      else heap.floats.set(values, at);
    }
    owner = this;
  }
}

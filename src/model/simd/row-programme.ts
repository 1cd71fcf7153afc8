import { kernels, STRIP } from "./kernels.ts";
import type { Workspace } from "./workspace.ts";

/** A term of a sum. `weight` is a place in the heap, which is read each time the programme runs. */
export interface WeightedRow {
  row: number;
  weight: number;
}

export type Assignment = [row: number, sum: WeightedRow[]];

/**
 * A fixed list of assignments to the rows of a matrix. Rows past the matrix's own are scratch. The whole list runs on
 * one narrow strip of columns at a time, which stays in the processor's first cache.
 */
export class RowProgramme {
  private readonly rows: number;
  private readonly strip: number;
  private readonly code: number;
  private readonly length: number;

  constructor(workspace: Workspace, rows: number, assignments: Iterable<Assignment>) {
    const list = [...assignments];
    this.rows = rows;
    this.strip = workspace.take(STRIP * list.reduce((most, [row]) => Math.max(most, row + 1), rows));
    const address = (row: number): number => 8 * (this.strip + STRIP * row);
    const code = Int32Array.from(
      list.flatMap(([row, sum]) => [
        address(row),
        8 * sum.length,
        ...sum.flatMap((term) => [address(term.row), 8 * term.weight]),
      ]),
    );
    this.code = workspace.constant(code);
    this.length = code.byteLength;
  }

  /** `stride` must be a multiple of STRIP. */
  applyTo(matrix: number, stride: number): void {
    kernels.runOnStrips(8 * matrix, 8 * stride, this.rows, 8 * this.strip, 8 * this.code, 8 * this.code + this.length);
  }
}

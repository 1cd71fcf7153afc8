import type { Plot } from "../report/plot.ts";
import type { Table } from "../report/tables.ts";

/** A plan in every form that it is given in. */
export interface Report {
  title: string;
  /** The answer, in a few sentences. */
  summary: string[];
  /** What the reader must not miss. */
  cautions: string[];
  tables: Table[];
  plots: Plot[];
  assumptions: string[];
  /** For CSV: the names of the columns, then the rows. */
  rows: (string | number | null)[][];
  data: object;
}

/** Of the JSON of all three plans. */
export const FORMAT_VERSION = 1;

export const rounded = (value: number): number => Number(value.toPrecision(6));

export function textOf({ title, summary, cautions, tables }: Report): string {
  const blocks = [`== ${title} ==`, summary.join("\n"), cautions.join("\n"), ...tables.map(aligned)];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}

function aligned({ title, head, rows }: Table): string {
  const all = [head, ...rows];
  const widths = head.map((_, j) => Math.max(...all.map((row) => row[j].length)));
  const line = (row: string[]): string =>
    row.map((cell, j) => (j === 0 ? cell.padEnd(widths[j]) : cell.padStart(widths[j]))).join("  ");
  return [title, ...all.map((row) => `  ${line(row)}`.trimEnd())].join("\n");
}

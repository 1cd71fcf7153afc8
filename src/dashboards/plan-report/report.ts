import type { Plot } from "../report/plot.ts";
import { type Table, tableText } from "../report/table.ts";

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
  const blocks = [`== ${title} ==`, summary.join("\n"), cautions.join("\n"), ...tables.map(tableText)];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}

import { type Content, html, type Markup } from "./markup.ts";

/** What the text and the page both show. The first column names the row. */
export interface Table {
  title: string;
  head: string[];
  rows: string[][];
}

export function tableText({ title, head, rows }: Table): string {
  const all = [head, ...rows];
  const widths = head.map((_, j) => Math.max(...all.map((row) => row[j].length)));
  const line = (row: string[]): string =>
    row.map((cell, j) => (j === 0 ? cell.padEnd(widths[j]) : cell.padStart(widths[j]))).join("  ");
  return [title, ...all.map((row) => `  ${line(row)}`.trimEnd())].join("\n");
}

export function tableMarkup({ title, head, rows }: Table): Markup {
  return html`<div class="table" tabindex="0"><table><caption>${title}</caption>${cellsMarkup(head, rows)}</table></div>`;
}

export function cellsMarkup(head: Content[], rows: Content[][]): Markup {
  return html`<thead><tr>${head.map((cell) => html`<th scope="col">${cell}</th>`)}</tr></thead>
<tbody>${rows.map(([name, ...cells]) => html`<tr><th scope="row">${name}</th>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</tbody>`;
}

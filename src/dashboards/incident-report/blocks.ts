import { type Content, html, type Markup } from "../report/markup.ts";
import { cellsMarkup } from "../report/table.ts";

export function section(title: string, content: Content[]): Content {
  return html`${content}`.source === "" ? [] : html`<section><h2>${title}</h2>${content}</section>`;
}

/** The first cell names its row. */
export function table(label: string, head: Content[], rows: Content[][]): Markup {
  return html`<div class="table" tabindex="0" role="group" aria-label="${label}"><table>${cellsMarkup(head, rows)}</table></div>`;
}

export const list = (items: Content[]): Content =>
  items.length === 0 ? [] : html`<ul>${items.map((item) => html`<li>${item}</li>`)}</ul>`;

export const folded = (label: string, content: Content): Markup =>
  html`<details><summary>${label}</summary>${content}</details>`;

export const leftOut = (count: number, what: string): Content =>
  count > 0 ? html`<p class="aside">${count} later ${what} are left out.</p>` : [];

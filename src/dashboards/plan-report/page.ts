import { html } from "../report/markup.ts";
import { page } from "../report/page.ts";
import { plot } from "../report/plot.ts";
import { STYLE } from "../report/style.ts";
import { tableMarkup } from "../report/table.ts";
import type { Report } from "./report.ts";

/** A longer table starts folded. */
const MOST_ROWS = 16;

export function pageOf({ title, summary, cautions, tables, plots, assumptions }: Report): string {
  const body = html`<main><h1>${title}</h1>
${summary.map((line) => html`<p class="answer">${line}</p>`)}
${cautions.map((line) => html`<p class="caution">${line}</p>`)}
${tables.map((each) => (each.rows.length > MOST_ROWS ? html`<details class="folded"><summary>${each.title}</summary>${tableMarkup(each)}</details>` : tableMarkup(each)))}
${plots.map(plot)}
<h2>Assumptions</h2><ul>${assumptions.map((line) => html`<li>${line}</li>`)}</ul></main>`;
  return page(title, STYLE, body);
}

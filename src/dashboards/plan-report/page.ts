import { html, type Markup } from "../report/markup.ts";
import { plot } from "../report/plot.ts";
import type { Table } from "../report/tables.ts";
import type { Report } from "./report.ts";

/** A longer table starts folded. */
const MOST_ROWS = 16;

const STYLE = html`
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2128; background: #fff; max-width: 60rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h2 { border-bottom: 2px solid #1c2128; margin-top: 2.5rem }
.answer { font-size: 1.15rem; margin: .4rem 0 }
.caution { background: #fff4d6; border-left: 4px solid #b07800; padding: .4rem .8rem }
.table { overflow-x: auto; margin: 1.2rem 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
caption, summary { text-align: left; font-weight: 600 } summary { cursor: pointer } details caption { display: none }
th, td { padding: .2rem .6rem; text-align: right; border-bottom: 1px solid #d8dee4; white-space: nowrap }
th:first-child { text-align: left; padding-left: 0 }
thead th { color: #57606a; white-space: normal; vertical-align: bottom } tbody th { font-weight: 400 }
figure { margin: 1rem 0; break-inside: avoid } figure > svg { width: 100% }
figcaption span { display: inline-block; margin-left: 1rem }
text { font-size: 12px; fill: #57606a } .grid { stroke: #e6eaee } .zero { stroke: #8c959f }
.line { fill: none; stroke-width: 1.7; stroke-linejoin: round }
.dots { stroke: #6e7781; stroke-width: 5; stroke-linecap: round }`;

/** One page that needs no script and no other file. */
export function pageOf({ title, summary, cautions, tables, plots, assumptions }: Report): string {
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title><style>${STYLE}</style></head>
<body><main><h1>${title}</h1>
${summary.map((line) => html`<p class="answer">${line}</p>`)}
${cautions.map((line) => html`<p class="caution">${line}</p>`)}
${tables.map((each) => (each.rows.length > MOST_ROWS ? html`<details><summary>${each.title}</summary>${table(each)}</details>` : table(each)))}
${plots.map(plot)}
<h2>Assumptions</h2><ul>${assumptions.map((line) => html`<li>${line}</li>`)}</ul></main></body></html>
`.source;
}

function table({ title, head, rows }: Table): Markup {
  return html`<div class="table" tabindex="0"><table><caption>${title}</caption>
<thead><tr>${head.map((cell) => html`<th scope="col">${cell}</th>`)}</tr></thead>
<tbody>${rows.map(([name, ...cells]) => html`<tr><th scope="row">${name}</th>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</tbody></table></div>`;
}

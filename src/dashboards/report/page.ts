import { type Calibration, type FitResult, labelOf, type ModelResult } from "../../twin/calibration/result.ts";
import { html, type Markup } from "./markup.ts";
import { type Curve, plot } from "./plot.ts";
import {
  cautions,
  comparisonTable,
  correlationsTable,
  estimatesTable,
  readingsNote,
  residualsTable,
  sensitivitiesTable,
  type Table,
} from "./tables.ts";

/** More lines than this cannot be told apart. */
const MAX_SENSITIVITIES = 6;

const STYLE = html`
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2128; background: #fff; max-width: 60rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h2 { border-bottom: 2px solid #1c2128; margin-top: 2.5rem }
.table { overflow-x: auto; margin: 1.2rem 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
caption { text-align: left; font-weight: 600; white-space: nowrap }
th, td { padding: .2rem .6rem; text-align: right; border-bottom: 1px solid #d8dee4; white-space: nowrap }
th:first-child { text-align: left; padding-left: 0 }
thead th { color: #57606a } tbody th { font-weight: 400 }
.caution { background: #fff4d6; border-left: 4px solid #b07800; padding: .4rem .8rem }
figure { margin: 1rem 0; break-inside: avoid } figure > svg { width: 100% }
figcaption span { display: inline-block; margin-left: 1rem }
summary { cursor: pointer; font-weight: 600; margin: .6rem 0 }
text { font-size: 12px; fill: #57606a } .grid { stroke: #e6eaee } .zero { stroke: #8c959f }
.line { fill: none; stroke-width: 1.7; stroke-linejoin: round }
.dots { stroke: #6e7781; stroke-width: 3; stroke-linecap: round }`;

/** One page that needs no script and no other file. */
export function htmlReport({ name, fits, starts }: Calibration): string {
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Fit of ${name}</title><style>${STYLE}</style></head>
<body><main><h1>Fit of ${name}</h1>${fits.map((fit) => fitSection(fit, starts))}</main></body></html>
`.source;
}

function fitSection(fit: FitResult, starts: number): Markup {
  const { models, runs } = fit;
  const plots = models[0].signals.map(({ sensor, run, unit, curves: { times, observed } }, t) => {
    const fitted = models.map(
      ({ name, signals }, style): Curve => ({ label: name, values: signals[t].curves.fitted, style }),
    );
    const curves: Curve[] = [{ label: "measured", values: observed, style: "dots" }, ...fitted];
    return plot({ title: `${sensor}, ${run}`, unit, times, curves, height: 260 });
  });
  return html`<section><h2>${runs.join(", ")}</h2>${table(comparisonTable(fit))}<p>${readingsNote(fit)}</p>
${plots}${models.map((model) => modelSection(model, starts))}</section>`;
}

function modelSection(model: ModelResult, starts: number): Markup {
  const residuals = model.signals.map(({ sensor, run, unit, curves }) => {
    const dots: Curve = { label: "residual", values: curves.residuals, style: "dots" };
    return plot({
      title: `${sensor}, ${run}: model minus measured`,
      unit,
      times: curves.times,
      curves: [dots],
      height: 160,
    });
  });
  const sensitivities = model.signals.flatMap(({ sensor, run, unit, curves, sensitivities: sizes }) => {
    const strongest = [...sizes.keys()]
      .filter((j) => sizes[j] > 0)
      .sort((a, b) => sizes[b] - sizes[a])
      .slice(0, MAX_SENSITIVITIES);
    const lines = strongest.map(
      (j, style): Curve => ({
        label: labelOf(model.parameters[j]),
        values: curves.sensitivities[j].map((value) => 0.1 * value),
        style,
      }),
    );
    return lines.length === 0
      ? []
      : plot({
          title: `${sensor}, ${run}: change for 10 % more`,
          unit,
          times: curves.times,
          curves: lines,
          height: 220,
        });
  });
  const open = model.criteria.rank === 1 ? html` open` : "";
  return html`<h3>${model.name}</h3>${table(estimatesTable(model))}
${cautions(model, starts).map((line) => html`<p class="caution">${line}</p>`)}
<details${open}><summary>What the model misses</summary>${table(residualsTable(model))}${residuals}</details>
<details${open}><summary>Correlations and sensitivities</summary>
${table(correlationsTable(model))}${table(sensitivitiesTable(model))}${sensitivities}</details>`;
}

function table({ title, head, rows }: Table): Markup {
  return html`<div class="table" tabindex="0"><table><caption>${title}</caption>
<thead><tr>${head.map((cell) => html`<th scope="col">${cell}</th>`)}</tr></thead>
<tbody>${rows.map(([name, ...cells]) => html`<tr><th scope="row">${name}</th>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</tbody></table></div>`;
}

import { type Calibration, type FitResult, labelOf, type ModelResult } from "../../twin/calibration/result.ts";
import { html, type Markup } from "../report/markup.ts";
import { page } from "../report/page.ts";
import { type Curve, plot } from "../report/plot.ts";
import { STYLE } from "../report/style.ts";
import { tableMarkup } from "../report/table.ts";
import { cautions, comparisonTable, readingsNote, tablesOf } from "./tables.ts";

/** More lines than this cannot be told apart. */
const MAX_SENSITIVITIES = 6;

export function htmlReport({ name, fits, starts }: Calibration): string {
  const title = `Fit of ${name}`;
  return page(title, STYLE, html`<main><h1>${title}</h1>${fits.map((fit) => fitSection(fit, starts))}</main>`);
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
  return html`<section><h2>${runs.join(", ")}</h2>${tableMarkup(comparisonTable(fit))}<p>${readingsNote(fit)}</p>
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
  const tables = tablesOf(model);
  const open = model.criteria.rank === 1 ? html` open` : "";
  return html`<h3>${model.name}</h3>${tableMarkup(tables.estimates)}
${cautions(model, starts).map((line) => html`<p class="caution">${line}</p>`)}
<details${open}><summary>What the model misses</summary>${tableMarkup(tables.residuals)}${residuals}</details>
<details${open}><summary>Correlations and sensitivities</summary>
${tableMarkup(tables.correlations)}${tableMarkup(tables.sensitivities)}${sensitivities}</details>`;
}

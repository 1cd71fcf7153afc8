import type { AdviceEvent } from "../../plant/events.ts";
import { localTime } from "../../plant/time.ts";
import { type Content, html, type Markup } from "../report/markup.ts";
import { folded, leftOut, list, table } from "./blocks.ts";
import type { Digest } from "./digest.ts";
import { capitalised, OUTCOME_ROWS, PROTECTION_NAMES, shown } from "./wording.ts";

const MAX_ADVICE = 50;

/** What each toxicity alert rested on, and how far the watched estimates fell. */
export function evidence(digest: Digest): Content[] {
  const local = (time: number): Markup => html`<time>${localTime(time, digest.plant.timezone)}</time>`;
  const grounds = digest.of("alert").map(({ time, state, toxicity }) => {
    if (state !== "firing" || !toxicity) return [];
    const hit = toxicity.hit.map(({ population, loss }) => `the ${population} had lost ${Math.round(100 * loss)} %`);
    const losses = hit.length === 0 ? "" : `${capitalised(hit.join(" and "))} of their activity. `;
    return html`<h3>Toxicity, at ${local(Date.parse(time))}</h3>
<p>${losses}The twin dated the start to ${local(Date.parse(toxicity.since))}.</p>${list(toxicity.evidence)}`;
  });
  const falls = [...digest.estimates].flatMap(([name, { unit, value, low, high, healthy }]) => {
    const share = (i: number): number => value.y[i] / healthy.y[i];
    const known = [...value.y.keys()].filter((i) => Number.isFinite(share(i)));
    if (known.length === 0) return [];
    const worst = known.reduce((a, b) => (share(b) < share(a) ? b : a));
    const lowest = `${shown(value.y[worst])} ${unit} (${shown(low.y[worst])} to ${shown(high.y[worst])})`;
    return html`<b>${name}</b> was lowest at ${local(value.x[worst])}: ${lowest}, which is ${Math.round(100 * share(worst))} % of its healthy level of ${shown(healthy.y[worst])}.`;
  });
  return [grounds, falls.length === 0 ? [] : html`<h3>Against the plant's healthy levels</h3>${list(falls)}`];
}

/** Advice that only updates its figures is folded away. */
export function advice(digest: Digest): Content[] {
  const { timezone } = digest.plant;
  const all = digest.of("advice");
  const runs: Markup[][] = [];
  for (const [i, event] of all.slice(0, MAX_ADVICE).entries()) {
    if (all[i - 1]?.alert !== event.alert || all[i - 1].advised !== event.advised) runs.push([]);
    const title = `${localTime(Date.parse(event.time), timezone)}: ${PROTECTION_NAMES[event.advised]}`;
    runs[runs.length - 1].push(html`<h3>${title}</h3>${options(event, timezone)}`);
  }
  const blocks = runs.map(([first, ...updates]) => [
    first,
    updates.length === 0 ? [] : folded(`The same advice with newer figures (${updates.length})`, updates),
  ]);
  return [blocks, leftOut(all.length - MAX_ADVICE, "pieces of advice")];
}

function options({ time, advised, ammoniumLimit, options: all, assumptions }: AdviceEvent, zone: string): Markup {
  const today = localTime(Date.parse(time), zone).replace(/\S+$/, "");
  const head = all.map(
    ({ action }) =>
      html`${capitalised(PROTECTION_NAMES[action])}${action === advised ? html`<br><span class="tag advice">advised</span>` : ""}`,
  );
  const rows = [
    ...OUTCOME_ROWS.map(([label, cell]) => [label, ...all.map(cell)]),
    [
      `Latest start to stay under ${shown(ammoniumLimit)} mg N/l`,
      ...all.map(({ actBy }) => (actBy === null ? "–" : localTime(Date.parse(actBy), zone).replace(today, ""))),
    ],
  ];
  return html`${table("Protective options", ["Expected", ...head], rows)}<div class="aside">${list(assumptions)}</div>`;
}

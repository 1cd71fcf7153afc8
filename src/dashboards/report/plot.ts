import { DAY, HOUR, MINUTE, SECOND } from "../../plant/time.ts";
import { figure } from "./figure.ts";
import { html, type Markup } from "./markup.ts";

export interface Curve {
  label: string;
  values: Float64Array;
  /** Readings are dots, and anything else is a line. Lines differ in colour and in dashes. */
  style: "dots" | number;
}

export interface Plot {
  title: string;
  unit: string;
  /** In milliseconds since the start. */
  times: number[];
  curves: Curve[];
  height: number;
}

const WIDTH = 900;
const MARGIN = { left: 62, right: 16, top: 8, bottom: 38 };
// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#b07800", "#56b4e9"];
const DASHES = ["none", "7 3", "2 3", "10 3 2 3", "4 4"];
const TIME_UNITS: [string, number][] = [
  ["d", DAY],
  ["h", HOUR],
  ["min", MINUTE],
];

export function plot({ title, unit, times, curves, height }: Plot): Markup {
  const end = times[times.length - 1];
  const [timeUnit, period] = TIME_UNITS.find(([, length]) => end >= 3 * length) ?? ["s", SECOND];
  const x = axis(0, end / period, MARGIN.left, WIDTH - MARGIN.right, 10);
  const [low, high] = [Math.min, Math.max].map((pick) =>
    pick(...curves.map(({ values }) => values.reduce((a, b) => pick(a, b)))),
  );
  const pad = 0.04 * (high - low);
  const y = axis(low - pad, high + pad, height - MARGIN.bottom, MARGIN.top, height / 45);
  const columns = times.map((time) => x.at(time / period));
  const path = ({ values, style }: Curve): string =>
    outline(columns, values)
      .map(
        (i, k) =>
          `${style === "dots" || k === 0 ? "M" : "L"}${columns[i]} ${y.at(values[i])}${style === "dots" ? "h0" : ""}`,
      )
      .join("");

  const middle = (MARGIN.top + height - MARGIN.bottom) / 2;
  const legend = curves.map(
    ({ label, style }) =>
      html`<span><svg width="26" height="10" aria-hidden="true">${stroke(style, style === "dots" ? "M5 5h0M13 5h0M21 5h0" : "M0 5h26")}</svg> ${label}</span>`,
  );
  return html`<figure><figcaption><b>${title}</b>${curves.length > 1 ? legend : []}</figcaption>
<svg viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="${title}">
${y.ticks.map((tick) => html`<path class="${tick === 0 ? "zero" : "grid"}" d="M${MARGIN.left} ${y.at(tick)}H${WIDTH - MARGIN.right}"/><text x="${MARGIN.left - 6}" y="${y.at(tick) + 4}" text-anchor="end">${figure(tick, 6)}</text>`)}
${x.ticks.map((tick) => html`<path class="grid" d="M${x.at(tick)} ${MARGIN.top}V${height - MARGIN.bottom}"/><text x="${x.at(tick)}" y="${height - MARGIN.bottom + 16}" text-anchor="middle">${figure(tick)}</text>`)}
<text x="${WIDTH / 2}" y="${height - 4}" text-anchor="middle">time since the start (${timeUnit})</text>
<text transform="translate(12 ${middle}) rotate(-90)" text-anchor="middle">${unit}</text>
${curves.map((curve) => stroke(curve.style, path(curve)))}</svg></figure>`;
}

/** A named style is a class of the page. A numbered one is a line in its own colour and dashes. */
export function stroke(style: string | number, path: string): Markup {
  if (typeof style === "string") return html`<path class="${style}" d="${path}"/>`;
  return html`<path class="line" stroke="${COLOURS[style % COLOURS.length]}" stroke-dasharray="${DASHES[style % DASHES.length]}" d="${path}"/>`;
}

export function axis(
  low: number,
  high: number,
  from: number,
  to: number,
  count: number,
): { at: (value: number) => number; ticks: number[] } {
  if (high - low <= 1e-12 * Math.abs(high))
    return axis(low - (Math.abs(low) || 1), high + (Math.abs(low) || 1), from, to, count);
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = power * ([1, 2, 5].find((each) => (high - low) / (each * power) <= count + 1) ?? 10);
  const first = Math.ceil(low / step);
  return {
    at: (value) => Math.round(10 * (from + ((value - low) / (high - low)) * (to - from))) / 10,
    ticks: Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step),
  };
}

/** The lowest and the highest point in each column of pixels, so that the page stays small and loses no spike. */
export function outline(columns: number[], values: ArrayLike<number>): number[] {
  const kept: number[] = [];
  for (let first = 0, i = 0; first < columns.length; first = i) {
    let [lowest, highest] = [first, first];
    for (; i < columns.length && columns[i] < columns[first] + 1; i++) {
      if (values[i] < values[lowest]) lowest = i;
      if (values[i] > values[highest]) highest = i;
    }
    kept.push(...new Set([Math.min(lowest, highest), Math.max(lowest, highest)]));
  }
  return kept;
}

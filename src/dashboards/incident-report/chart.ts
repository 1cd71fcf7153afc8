import { figure } from "../report/figure.ts";
import { html, type Markup } from "../report/markup.ts";
import { axis, outline, stroke } from "../report/plot.ts";
import type { Series } from "./series.ts";

export type Trace = { label: string; series: Series; style: "dots" | "level" | "limit" | number };

export interface Chart {
  title: string;
  unit: string;
  span: [from: number, to: number];
  /** A minor tick is left out on a narrow screen. */
  ticks: { at: number; label: string; minor: boolean }[];
  traces: Trace[];
  band?: { label: string; low: Series; high: Series };
  /** The times during which an alert was firing. */
  shaded?: [from: number, to: number][];
}

// Curves are drawn in a box that stretches and text is placed in per cent, so it stays legible at any width.
const WIDTH = 1000;
const HEIGHT = 150;

export function chart({ title, unit, span: [from, to], ticks, traces, band, shaded = [] }: Chart): Markup | [] {
  const inside = ({ x, y }: Series): Series => {
    const kept = [...x.keys()].filter((i) => x[i] >= from && x[i] <= to);
    return { x: kept.map((i) => x[i]), y: kept.map((i) => y[i]) };
  };
  const drawn = traces
    .map((trace) => ({ ...trace, series: inside(trace.series) }))
    .filter(({ series }) => series.y.some(Number.isFinite));
  if (drawn.every(({ style }) => style === "limit" || style === "level")) return [];

  const edges = band ? [inside(band.low), inside(band.high)] : [];
  const values = [...drawn.map(({ series }) => series), ...edges].flatMap(({ y }) => y.filter(Number.isFinite));
  const [low, high] = [Math.min, Math.max].map((pick) => bounded(values.reduce((a, b) => pick(a, b))));
  const pad = 0.05 * (high - low);
  const y = axis(low - pad, high + pad, HEIGHT, 0, 4);
  const column = (x: number): number => Math.round((10 * WIDTH * (x - from)) / (to - from || 1)) / 10;
  const percent = (x: number): string => `${Math.round(column(x)) / 10}%`;
  const points = ({ x, y: heights }: Series): string[] => {
    const columns = x.map(column);
    return outline(columns, heights).map((i) => `${columns[i]} ${y.at(bounded(heights[i]))}`);
  };
  const path = ({ series, style }: Trace): string =>
    unbroken(series)
      .map((piece) => `M${points(piece).join(style === "dots" ? "h0M" : "L")}h0`)
      .join("");
  const [lows = [], highs = []] = edges.map((edge) => unbroken(edge, edges));
  const area = lows.map((piece, i) => `M${[...points(piece), ...points(highs[i]).reverse()].join("L")}z`).join("");
  const shades = shaded
    .filter(([start, end]) => end >= from && start <= to)
    .map(([start, end]) => `M${column(Math.max(start, from))} 0V${HEIGHT}H${column(Math.min(end, to))}V0z`);

  const key = (label: string, sample: Markup): Markup =>
    html`<span><svg width="24" height="10" aria-hidden="true">${sample}</svg> ${label}</span>`;
  const legend = [
    ...drawn.map(({ label, style }) =>
      key(label, stroke(style, style === "dots" ? "M4 5h0M12 5h0M20 5h0" : "M0 5h24")),
    ),
    band ? key(band.label, html`<path class="band" d="M0 0h24v10H0z"/>`) : [],
    shades.length > 0 ? key("alert", html`<path class="firing" d="M0 0h24v10H0z"/>`) : [],
  ];
  return html`<figure><figcaption><b>${title}${unit === "-" ? "" : html` <i>${unit}</i>`}</b>${legend}</figcaption>
<div class="chart"><svg height="${HEIGHT}" role="img" aria-label="${title}, from ${figure(low, 3)} to ${figure(high, 3)}">
<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" preserveAspectRatio="none"><path class="firing" d="${shades.join("")}"/>
<path class="grid" d="${y.ticks.map((tick) => `M0 ${y.at(tick)}H${WIDTH}`)}${ticks.map(({ at }) => `M${column(at)} 0V${HEIGHT}`)}"/>
<path class="band" d="${area}"/>${drawn.map((trace) => stroke(trace.style, path(trace)))}</svg>
${y.ticks.map((tick) => html`<text x="-6" y="${y.at(tick) + 4}" text-anchor="end">${figure(tick, 6)}</text>`)}
${ticks.map(({ at, label, minor }) => html`<text class="${minor ? "minor" : "major"}" x="${percent(at)}" y="${HEIGHT + 16}" text-anchor="middle">${label}</text>`)}
</svg></div></figure>`;
}

/** Keeps the axis's arithmetic finite, whatever a sensor has sent. */
const bounded = (value: number): number => (Math.abs(value) < 1e-30 ? 0 : Math.max(-1e30, Math.min(value, 1e30)));

/** The stretches in which it, and each of `alongside`, has values. */
function unbroken(series: Series, alongside = [series]): Series[] {
  const pieces: Series[] = [];
  let first = 0;
  for (let i = 0; i <= series.x.length; i++) {
    if (alongside.every(({ y }) => Number.isFinite(y[i]))) continue;
    if (i > first) pieces.push({ x: series.x.slice(first, i), y: series.y.slice(first, i) });
    first = i + 1;
  }
  return pieces;
}

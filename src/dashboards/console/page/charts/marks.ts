import type UPlot from "uplot";
import type { Severity } from "../../../../plant/events.ts";
import { indexAt, type Trace } from "../record/traces.ts";

/** How each is drawn. They differ in shape as well as in colour. */
const STROKES = {
  modelled: { colour: "model", width: 1.25, dash: [] },
  estimate: { colour: "model", width: 2, dash: [] },
  forecast: { colour: "model", width: 1.75, dash: [2, 3] },
  reference: { colour: "muted", width: 1.25, dash: [6, 4] },
  faint: { colour: "faint", width: 1, dash: [] },
  limit: { colour: "text", width: 1, dash: [10, 3, 2, 3] },
};

export type Mark = keyof typeof STROKES | "measured" | "band";

export interface Layer {
  mark: Mark;
  trace: Trace;
  /** Points further apart are not joined. */
  gap?: number;
}

export interface Shade {
  from: number;
  to: number;
  severity: Severity;
}

const DARK = matchMedia("(prefers-color-scheme: dark)");

// Asking the style sheet in the middle of a redraw makes the browser work the whole page out again.
const colours = new Map<string, string>();

export function colour(name: string): string {
  const key = `${name} ${DARK.matches}`;
  const found = colours.get(key) || getComputedStyle(document.body).getPropertyValue(`--${name}`);
  colours.set(key, found);
  return found;
}

/** The indices of a trace's points in view, in runs that have no gap. */
function runsOf({ trace, gap = Number.POSITIVE_INFINITY }: Layer, from: number, to: number): number[][] {
  const runs: number[][] = [];
  const last = Math.min(indexAt(trace, to) + 1, trace.at.length - 1);
  for (let i = Math.max(indexAt(trace, from), 0); i <= last; i++) {
    if (runs.length === 0 || trace.at[i] - trace.at[i - 1] > gap) runs.push([]);
    runs[runs.length - 1].push(i);
  }
  return runs;
}

export function drawLayers(plot: UPlot, layers: Layer[], shades: Shade[]): void {
  const { ctx, bbox, scales } = plot;
  const x = (at: number): number => plot.valToPos(at, "x", true);
  const y = (value: number): number => plot.valToPos(value, "y", true);
  const pixel = devicePixelRatio;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top - 2 * pixel, bbox.width + 2 * pixel, bbox.height + 4 * pixel);
  ctx.clip();
  ctx.lineJoin = "round";
  for (const { from, to, severity } of shades) {
    ctx.fillStyle = colour(`${severity}-shade`);
    ctx.fillRect(x(from), bbox.top, x(to) - x(from), bbox.height);
    ctx.fillStyle = colour(severity);
    ctx.fillRect(x(from), bbox.top, pixel, bbox.height);
  }
  for (const layer of layers) {
    const { mark, trace } = layer;
    const { at, low, high } = trace;
    const runs = runsOf(layer, Number(scales.x.min), Number(scales.x.max));
    ctx.beginPath();
    if (mark === "measured") {
      // A bucket is a stroke from its lowest reading to its highest, so that no peak is lost.
      const points = runs.flat();
      const radius = (points.length > bbox.width / pixel / 3 ? 0.9 : 1.8) * pixel;
      ctx.fillStyle = colour("measured");
      for (const i of points) {
        const box = [x(at[i]) - radius, y(high[i]) - radius, 2 * radius, y(low[i]) - y(high[i]) + 2 * radius] as const;
        if (radius > pixel) ctx.roundRect(...box, radius);
        else ctx.fillRect(...box);
      }
      ctx.fill();
    } else if (mark === "band") {
      for (const run of runs) {
        ctx.moveTo(x(at[run[0]]), y(low[run[0]]));
        for (const i of run) ctx.lineTo(x(at[i]), y(high[i]));
        for (const i of run.toReversed()) ctx.lineTo(x(at[i]), y(low[i]));
      }
      ctx.fillStyle = colour("band");
      ctx.fill();
    } else {
      const { colour: name, width, dash } = STROKES[mark];
      for (const run of runs) {
        // A lone point is a short dash.
        ctx.moveTo(x(at[run[0]]) - (run.length === 1 ? 3 * pixel : 0), y(low[run[0]]));
        for (const i of run) {
          const falling = low[i] + high[i] < low[i - 1] + high[i - 1];
          ctx.lineTo(x(at[i]), y(falling ? high[i] : low[i]));
          if (low[i] < high[i]) ctx.lineTo(x(at[i]), y(falling ? low[i] : high[i]));
        }
      }
      ctx.strokeStyle = colour(name);
      ctx.lineWidth = width * pixel;
      ctx.setLineDash(dash.map((length) => length * pixel));
      ctx.stroke();
    }
  }
  ctx.restore();
}

import type { SeriesKind } from "../../../../history/points.ts";
import { MINUTE } from "../../../../plant/time.ts";
import type { Alert, PlantRecord } from "../record/plant-record.ts";
import { indexAt, line, type Trace } from "../record/traces.ts";
import type { Scene } from "../scene.ts";
import { figure } from "../wording.ts";
import type { Layer, Mark, Shade } from "./marks.ts";

/** Longer than two of the twin's steps. */
const LEAST_GAP = 35 * MINUTE;

/** A stored series, broken where it lacks points that it usually has. */
export function layerOf({ traces }: PlantRecord, mark: Mark, kind: SeriesKind, name: string): Required<Layer> {
  const trace = traces.get(kind, name);
  const steps = Float64Array.from(trace.at.slice(1, 100), (at, i) => at - trace.at[i]).sort();
  return { mark, trace, gap: Math.max(LEAST_GAP, 2.5 * traces.width, 2.5 * (steps[steps.length >> 1] ?? 0)) };
}

export const limitLayers = (limit: number | null | undefined, from: number, to: number): Layer[] =>
  typeof limit === "number" ? [{ mark: "limit", trace: line([from, to], [limit, limit]) }] : [];

/** The forecast and its interval, setting out from the last point of `past`. */
export function forecastLayers(ahead: ReturnType<PlantRecord["forecast"]>, past: Trace): Layer[] {
  const [due, value] = [past.at.at(-1) ?? 0, past.high.at(-1) ?? 0];
  const joins = ahead.length > 0 && due < ahead[0].due && due > ahead[0].when - LEAST_GAP;
  const points = [...(joins ? [{ due, value, low: value, high: value }] : []), ...ahead];
  const [at, values, low, high] = (["due", "value", "low", "high"] as const).map((key) => points.map((p) => p[key]));
  return [
    { mark: "band", trace: { at, low, high } },
    { mark: "forecast", trace: line(at, values) },
  ];
}

export const shadesOf = ({ record, now }: Scene, concerns: (alert: Alert) => boolean): Shade[] =>
  [...record.alerts.values()]
    .filter(concerns)
    .map(({ when, resolvedAt = now, severity }) => ({ from: when, to: resolvedAt, severity }));

/** What a layer shows at a time: one figure, or a bucket's lowest and highest. */
export function figureAt({ trace, gap }: Required<Layer>, at: number): string | undefined {
  const before = indexAt(trace, at);
  const i = before < 0 || trace.at[before + 1] - at < at - trace.at[before] ? before + 1 : before;
  if (!(Math.abs(trace.at[i] - at) <= gap / 2)) return undefined;
  return [...new Set([figure(trace.low[i]), figure(trace.high[i])])].join(" to ");
}

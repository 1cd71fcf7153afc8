import type { AlertEvent } from "../../plant/events.ts";
import { InputError } from "../../plant/input-error.ts";
import type { Plant } from "../../plant/plant.ts";
import { fromInternal, KINDS, parseQuantity, sameKind, type Unit } from "../../plant/units.ts";
import { type Content, html } from "../report/markup.ts";
import { type Chart, chart, type Trace } from "./chart.ts";
import { clockTicks } from "./clock-ticks.ts";
import { type Digest, LEAD } from "./digest.ts";
import { newSeries, type Series } from "./series.ts";

export type Frame = Pick<Chart, "span" | "ticks" | "shaded">;

export function frameOf(digest: Digest, span: Chart["span"]): Frame {
  const shaded = firingTimes(digest, span, ({ kind }) => kind !== "sensor");
  return { span, ticks: clockTicks(span, digest.plant.timezone), shaded };
}

function firingTimes(
  digest: Digest,
  [from, to]: Chart["span"],
  counts: (alert: AlertEvent) => boolean,
): Chart["span"][] {
  const times = new Map<string, Chart["span"]>();
  for (const { id, time, state } of digest.of("alert").filter(counts))
    times.set(id, state === "firing" ? [Date.parse(time), to] : [times.get(id)?.[0] ?? from, Date.parse(time)]);
  return [...times.values()];
}

/** Those that an alert watches come first. */
export function estimatePlots({ estimates }: Digest, frame: Frame): Content[] {
  const isWatched = ({ healthy }: { healthy: Series }): number => Number(healthy.y.some(Number.isFinite));
  return [...estimates]
    .sort(([, a], [, b]) => isWatched(b) - isWatched(a))
    .map(([title, { unit, value, low, high, healthy }]) => {
      if (!value.y.some(Number.isFinite))
        return html`<p class="aside">${title} was not identifiable from these readings.</p>`;
      const traces: Trace[] = [
        { label: "estimate", series: value, style: 0 },
        { label: "healthy level", series: healthy, style: "level" },
      ];
      return chart({ ...frame, title, unit, traces, band: { label: "95 % interval", low, high } });
    });
}

export function sensorPlots(digest: Digest, frame: Frame): Content[] {
  const { plant, modelled } = digest;
  const probesFirst = [...plant.sensors.values()].sort((a, b) => Number(!a.measures) - Number(!b.measures));
  return probesFirst.map(({ name, unit, measures }) => {
    const traces: Trace[] = [
      { label: "measured", series: digest.measured(name), style: "dots" },
      { label: "twin", series: modelled.get(name) ?? newSeries(), style: 0 },
      ...limitOn(plant, Object.hasOwn(plant.limits, name) ? name : measures, frame, unit),
    ];
    const own = firingTimes(digest, frame.span, ({ kind, subject }) => kind !== "sensor" || subject === name);
    const title = measures ? `${name} (${measures})` : name;
    return chart({ ...frame, shaded: own, title, unit: unit.text, traces });
  });
}

export function limitPlots({ plant, forecasts }: Digest, frame: Frame): Content[] {
  return [...forecasts].map(([name, { value, low, high }]) => {
    const stated = limitOf(plant, name)?.unit;
    const isConcentration = stated && sameKind(stated, KINDS.concentration);
    const unit = plant.sensors.get(name)?.unit ?? (isConcentration ? KINDS.concentration : stated);
    const traces: Trace[] = [
      { label: `as forecast ${LEAD / 60} hours before`, series: value, style: 0 },
      ...limitOn(plant, name, frame, unit),
    ];
    return chart({
      ...frame,
      title: name,
      unit: unit?.text ?? "-",
      traces,
      band: { label: "95 % interval", low, high },
    });
  });
}

function limitOn(plant: Plant, quantity: string | undefined, { span }: Frame, unit: Unit | undefined): Trace[] {
  const limit = quantity === undefined ? undefined : limitOf(plant, quantity, unit);
  if (!limit || !unit) return [];
  const value = fromInternal(limit.value, unit);
  return [{ label: "limit", series: { x: span, y: [value, value] }, style: "limit" }];
}

/** Only the process model can say whether a limit is well written, and a report is made without it. */
function limitOf({ limits }: Plant, quantity: string, unit?: Unit): { value: number; unit: Unit } | undefined {
  if (!Object.hasOwn(limits, quantity)) return undefined;
  try {
    return parseQuantity(limits[quantity], unit);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

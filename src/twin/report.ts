import type { EstimateEvent, FitEvent, ForecastEvent } from "../plant/events.ts";
import { isoTime, MINUTE } from "../plant/time.ts";
import { fromInternal, type Unit } from "../plant/units.ts";
import type { Foreseen } from "./forecast/forecaster.ts";
import type { Reactor } from "./reactor/reactor.ts";

const Z_95 = 1.96;

/** An estimate is identifiable when its deviation is under this share of its size. The first doubt is twice that. */
const IDENTIFIABLE = 0.25;

const shown = (value: number, unit: Unit): number => Number(fromInternal(value, unit).toPrecision(6));

export function estimateEvents({ reported, flowsheet }: Reactor, { end, estimate }: Foreseen): EstimateEvent[] {
  if (!estimate) return [];
  return reported.map(({ name, row, unit }): EstimateEvent => {
    const { value, deviation } = estimate.outputs[row];
    const dial = flowsheet.equations.dials.get(name);
    const reach = Z_95 * deviation;
    const floor = dial && dial.bounds[0] < 0 ? Number.NEGATIVE_INFINITY : 0;
    const [low, high] = dial?.logarithmic
      ? [value * Math.exp(-reach / value), value * Math.exp(reach / value)]
      : [Math.max(floor, value - reach), value + reach];
    // A rate that poison has brought near zero is well known, however large its error is beside itself.
    const size = dial?.logarithmic ? value : Math.max(Math.abs(value), Math.abs(estimate.usual[row]));
    return {
      type: "estimate",
      time: isoTime(end),
      parameter: name,
      value: shown(value, unit),
      low: shown(low, unit),
      high: shown(high, unit),
      unit: unit.text.replace(/ (COD|N|O2)\b/g, ""),
      identifiable: deviation < IDENTIFIABLE * size,
    };
  });
}

export function fitEvents({ probes, system }: Reactor, { end, samples, estimate }: Foreseen): FitEvent[] {
  if (!estimate) return [];
  const defined = probes.filter(({ row }) => Number.isFinite(estimate.outputs[row].value));
  return defined.map(({ name, row, unit }) => {
    const newest = samples.findLast(({ sensor }) => sensor === name);
    // Without the probe's errors, so that the twin's value can stand in for a faulty probe.
    const [offset = 0, gain = 1] = ["offset", "gain"].map((error) => estimate.x[system.slotOf(`${name}.${error}`)]);
    const modelled = (estimate.outputs[row].value - offset) / gain;
    return {
      type: "fit",
      time: isoTime(end),
      sensor: name,
      measured: newest ? shown(newest.value, unit) : null,
      modelled: shown(modelled, unit),
    };
  });
}

export function forecastEvents({ end, forecasts }: Foreseen): ForecastEvent[] {
  return forecasts.map(({ output: { name, unit }, lead, value, modelValue, halfWidth, score }) => ({
    type: "forecast",
    time: isoTime(end),
    sensor: name,
    minutes: lead / MINUTE,
    value: shown(value, unit),
    low: shown(value >= 0 ? Math.max(value - halfWidth, 0) : value - halfWidth, unit),
    high: shown(value + halfWidth, unit),
    modelValue: shown(modelValue, unit),
    ...(score !== undefined && { score: Number(score.toPrecision(3)) }),
  }));
}

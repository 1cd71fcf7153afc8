import { learn, newRidge, predict, type Ridge } from "../../estimator/ridge.ts";
import type { Series } from "../../model/series.ts";
import { HOUR } from "../../plant/time.ts";
import { STEP } from "../align.ts";
import { numericalFault } from "../numerical-fault.ts";
import type { InputRecord } from "../reactor/input-record.ts";
import type { Output, Reactor } from "../reactor/reactor.ts";
import type { Estimate, Tracked } from "../reactor/tracker.ts";
import { RecentReadings } from "./memory.ts";
import { NEAR_LEADS, Outlook, type OutlookState } from "./outlook.ts";
import { halfWidth, newTrackRecord, score, settle, type TrackRecord } from "./track-record.ts";

/** These are forecast once an hour. */
const FAR_LEADS = [4, 8, 12, 24].map((hours) => hours * HOUR);

/** In internal units. */
export interface Forecast {
  output: Output;
  lead: number;
  value: number;
  modelValue: number;
  halfWidth: number;
  score?: number;
}

export interface Foreseen extends Tracked {
  forecasts: Forecast[];
  /** For each limited quantity, its path over the next day as last forecast, from now on. */
  paths: Record<string, Series>;
}

/** A forecast of all probes that waits for its outcome. */
interface Open {
  due: number;
  lead: number;
  features: number[];
  probes: { before: number; modelValue: number; value: number; halfWidth: number }[];
}

export interface ForecastState {
  recent: Record<string, Series>;
  outlook: OutlookState;
  /** By near lead: what the process model has been getting wrong. */
  corrections: Ridge[];
  /** By lead and probe. */
  records: Record<string, TrackRecord>;
  open: Open[];
  lastFar: number | null;
  paths: Record<string, Series>;
}

export function newForecastState(): ForecastState {
  const outlook = { patterns: {}, changes: [], examples: [] };
  return { recent: {}, outlook, corrections: [], records: {}, open: [], lastFar: null, paths: {} };
}

/** Runs the process model ahead of the plant, corrects it by what it has been getting wrong, and keeps score. */
export class Forecaster {
  private readonly reactor: Reactor;
  private readonly state: ForecastState;
  private readonly recent: RecentReadings;
  private readonly outlook: Outlook;

  constructor(reactor: Reactor, inputs: InputRecord, state: ForecastState) {
    this.reactor = reactor;
    this.state = state;
    this.recent = new RecentReadings([...reactor.model.plant.sensors.keys()], state.recent);
    this.outlook = new Outlook(reactor, inputs, state.outlook);
  }

  forecast(step: Tracked): Foreseen {
    const { state, recent } = this;
    const { end: now, estimate } = step;
    recent.add(step.samples, now);
    this.settleDue(now);
    const forecasts: Forecast[] = [];
    if (!estimate) return { ...step, forecasts, paths: {} };

    const features = recent.features(now);
    this.outlook.learn(now, estimate.x, features, recent);
    const far = state.lastFar === null || now - state.lastFar >= HOUR;
    if (far) state.lastFar = now;
    const leads = far ? [...NEAR_LEADS, ...FAR_LEADS] : NEAR_LEADS;
    // A model that cannot be run ahead gives no forecast, and the estimate stands.
    numericalFault(() => {
      const run = this.runAhead(now, estimate.x, leads[leads.length - 1], features);
      if (!run.every((outputs) => outputs.every(Number.isFinite))) return;
      for (const lead of leads) forecasts.push(...this.issue(now, lead, run[lead / STEP - 1], estimate, features));
      if (far) this.keepPaths(now, run);
    });
    return { ...step, forecasts, paths: state.paths };
  }

  /** The system's outputs after each step. */
  private runAhead(now: number, x: Float64Array, span: number, features: number[]): Float64Array[] {
    const { system } = this.reactor;
    const programme = this.outlook.programme(now, now + span, features);
    const trajectory = system.from(x);
    return Array.from({ length: span / STEP }, (_, k) => {
      const [from, to] = [now + k * STEP, now + (k + 1) * STEP];
      const segments = system.timetable.segments(programme, from, to);
      for (const segment of segments) system.advance(trajectory, segment);
      this.outlook.moveLoad(trajectory.x, from, to);
      return system.observe(trajectory, segments[segments.length - 1].after).values;
    });
  }

  private issue(now: number, lead: number, outputs: Float64Array, estimate: Estimate, readings: number[]): Forecast[] {
    const { probes, limited, model } = this.reactor;
    const before = probes.map(({ name, row }) => this.recent.at(name, now) ?? estimate.outputs[row].value);
    const features = [...readings, ...probes.map(({ row }, i) => outputs[row] - before[i])];
    const correction: Ridge | undefined = this.state.corrections[NEAR_LEADS.indexOf(lead)];
    const corrections = correction && predict(correction, features);

    const ofProbes = probes.map((output, i): Forecast => {
      const { row, noise } = output;
      const record = this.record(lead, i);
      const modelValue = outputs[row];
      const value = Math.max(Math.min(modelValue, 0), modelValue + (corrections?.[i] ?? 0));
      const doubt = Math.hypot(estimate.outputs[row].deviation, noise.absolute + noise.relative * Math.abs(value));
      return { output, lead, value, modelValue, halfWidth: halfWidth(record, 1.96 * doubt), score: score(record) };
    });
    const outcomes = ofProbes.map(({ modelValue, value, halfWidth }, i) => ({
      before: before[i],
      modelValue,
      value,
      halfWidth,
    }));
    this.state.open.push({
      due: now + lead,
      lead,
      features: NEAR_LEADS.includes(lead) ? features : [],
      probes: outcomes,
    });

    // Nothing measures a limited quantity, so it borrows the band of the last probe of the same substance.
    const substance = (name = ""): string => name.slice(name.lastIndexOf(".") + 1);
    const ofLimits = limited.map((output): Forecast => {
      const alike = ofProbes.findLast(
        (probe) => substance(model.plant.sensors.get(probe.output.name)?.measures) === substance(output.name),
      );
      const own = 1.96 * estimate.outputs[output.row].deviation * Math.sqrt(1 + lead / HOUR);
      const value = outputs[output.row];
      return { output, lead, value, modelValue: value, halfWidth: alike?.halfWidth ?? own };
    });
    return [...ofProbes, ...ofLimits];
  }

  private settleDue(now: number): void {
    const { state } = this;
    const { probes } = this.reactor;
    for (const { due, lead, features, probes: issued } of state.open.filter((open) => open.due <= now)) {
      const measured = probes.map(({ name }) => this.recent.at(name, due));
      for (const [i, outcome] of measured.entries()) {
        if (outcome === undefined) continue;
        const { value, before, halfWidth } = issued[i];
        settle(this.record(lead, i), outcome - value, outcome - before, Math.abs(outcome - value) <= halfWidth);
      }
      const k = NEAR_LEADS.indexOf(lead);
      if (k < 0 || measured.every((outcome) => outcome === undefined)) continue;
      state.corrections[k] ??= newRidge(features.length, probes.length);
      learn(
        state.corrections[k],
        features,
        issued.map(({ value, modelValue }, i) => (measured[i] ?? value) - modelValue),
      );
    }
    state.open = state.open.filter(({ due }) => due > now);
  }

  private keepPaths(now: number, run: Float64Array[]): void {
    const times = run.map((_, k) => now + (k + 1) * STEP);
    this.state.paths = Object.fromEntries(
      this.reactor.limited.map(({ name, row }) => [name, { times, values: run.map((outputs) => outputs[row]) }]),
    );
  }

  private record(lead: number, probe: number): TrackRecord {
    this.state.records[`${lead} ${probe}`] ??= newTrackRecord();
    return this.state.records[`${lead} ${probe}`];
  }
}

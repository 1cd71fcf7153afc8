import { learn, newRidge, predict, type Ridge } from "../../estimator/ridge.ts";
import { cycleLength, type Programme } from "../../model/programme.ts";
import { constantSeries, lineAt, type Series } from "../../model/series.ts";
import { HOUR, MINUTE } from "../../plant/time.ts";
import { STEP } from "../align.ts";
import type { InputRecord } from "../reactor/input-record.ts";
import type { Reactor } from "../reactor/reactor.ts";
import { continueCycles, continueSwitching, FADING } from "../reactor/rhythm.ts";
import { type DailyPattern, newPattern, observe, usualAt } from "./daily-pattern.ts";
import type { RecentReadings } from "./memory.ts";

/** The leads at which regressions are learnt, in milliseconds. */
export const NEAR_LEADS = [30 * MINUTE, HOUR, 2 * HOUR];

export interface OutlookState {
  /** By input sensor or load dial. */
  patterns: Record<string, DailyPattern>;
  /** By near lead. */
  changes: Ridge[];
  examples: { time: number; features: number[]; inputs: number[]; learnt: number }[];
}

/**
 * What the plant will be given. Over the next two hours each input's change is regressed on all recent readings, which
 * is how a controller that the plant file does not describe is learnt. After that it returns to its daily pattern.
 */
export class Outlook {
  private readonly reactor: Reactor;
  private readonly inputs: InputRecord;
  private readonly state: OutlookState;
  /** The inputs that vary smoothly. */
  private readonly smooth: string[];
  private readonly loadSlots: number[];

  constructor(reactor: Reactor, inputs: InputRecord, state: OutlookState) {
    const { system } = reactor;
    this.reactor = reactor;
    this.inputs = inputs;
    this.state = state;
    this.smooth = system.inputs.flatMap((input) => (input.kind === "sensor" && !input.holds ? input.sensor : []));
    this.loadSlots = system.states.flatMap(({ dial }, slot) => (dial?.kind === "load" ? slot : []));
  }

  learn(now: number, x: Float64Array, features: number[], recent: RecentReadings): void {
    const { state, smooth } = this;
    const present = this.present(now);
    for (const [i, name] of smooth.entries()) observe(this.pattern(name), now, present[i]);
    for (const slot of this.loadSlots) observe(this.pattern(`dial ${slot}`), now, x[slot]);
    if (smooth.length === 0) return;

    for (const example of state.examples) {
      for (; example.time + NEAR_LEADS[example.learnt] <= now; example.learnt++) {
        const later = smooth.map((name) => recent.at(name, example.time + NEAR_LEADS[example.learnt]));
        const changes = later.map((value, i) => (value ?? example.inputs[i]) - example.inputs[i]);
        state.changes[example.learnt] ??= newRidge(features.length, smooth.length);
        if (later.some((value) => value !== undefined)) learn(state.changes[example.learnt], example.features, changes);
      }
    }
    state.examples = state.examples.filter(({ learnt }) => learnt < NEAR_LEADS.length);
    state.examples.push({ time: now, features, inputs: present, learnt: 0 });
  }

  /** Without `features`, the inputs only return to their daily pattern. */
  programme(now: number, until: number, features?: number[]): Programme {
    const { cycle, tanks } = this.reactor.model.plant;
    const past = this.inputs.programme();
    const present = this.present(now);
    const changes = NEAR_LEADS.map(
      (_, k) => features && this.state.changes[k] && predict(this.state.changes[k], features),
    );
    const future = new Map<string, Series>();
    for (const name of this.inputs.sensors) {
      const i = this.smooth.indexOf(name);
      if (i >= 0)
        future.set(
          name,
          this.ahead(
            name,
            now,
            until,
            present[i],
            changes.map((change) => change?.[i] ?? 0),
          ),
        );
      else if (tanks.some(({ aeration }) => aeration?.switch === name))
        future.set(name, continueSwitching(past.series(name), now, until));
      else future.set(name, constantSeries(lineAt(past.series(name), now, true)[0]));
    }
    const cycleStarts = cycle && past.cycleStarts && continueCycles(past.cycleStarts, cycleLength(cycle), now, until);
    return { origin: past.origin, series: (name) => future.get(name) as Series, cycleStarts };
  }

  /** Moves the load that no sensor measures along its daily pattern. */
  moveLoad(x: Float64Array, from: number, to: number): void {
    for (const slot of this.loadSlots) {
      const [before, after] = [from, to].map((time) => usualAt(this.pattern(`dial ${slot}`), time));
      if (before !== undefined && after !== undefined) x[slot] = Math.max(0, x[slot] + after - before);
    }
  }

  /** The load that no sensor measures, on its way from where it is now back to its daily pattern, or else to `usual`. */
  loadAt(slot: number, now: { time: number; value: number }, usual: number, time: number): number {
    const [usualNow, usualThen] = [now.time, time].map((at) => usualAt(this.pattern(`dial ${slot}`), at) ?? usual);
    return Math.max(0, usualThen + (now.value - usualNow) * Math.exp((now.time - time) / FADING));
  }

  private ahead(name: string, now: number, until: number, present: number, changes: number[]): Series {
    const floor = Math.min(present, 0);
    const times = [now, ...NEAR_LEADS.map((lead) => now + lead)];
    const values = [present, ...changes.map((change) => Math.max(floor, present + change))];
    const [lastTime, lastValue] = [times[times.length - 1], values[values.length - 1]];
    const usual = (time: number): number => usualAt(this.pattern(name), time) ?? lastValue;
    for (let time = lastTime + 2 * STEP; time <= until; time += 2 * STEP) {
      times.push(time);
      values.push(Math.max(floor, usual(time) + (lastValue - usual(lastTime)) * Math.exp((lastTime - time) / FADING)));
    }
    return { times, values };
  }

  private present(now: number): number[] {
    return this.smooth.map((name) => lineAt(this.inputs.programme().series(name), now, false)[0]);
  }

  private pattern(name: string): DailyPattern {
    this.state.patterns[name] ??= newPattern();
    return this.state.patterns[name];
  }
}

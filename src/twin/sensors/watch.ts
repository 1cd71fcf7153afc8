import type { Reading } from "../../plant/reading.ts";
import type { Sensor } from "../../plant/sensor.ts";
import { DAY, HOUR, MINUTE } from "../../plant/time.ts";
import { toInternal } from "../../plant/units.ts";
import { isAtTop, isPossible } from "./range.ts";

/** A reading that has passed validation, in internal units. */
export interface Sample {
  sensor: string;
  time: number;
  value: number;
  /** At the top of the sensor's range: the truth may be higher. */
  atLeast: boolean;
}

export interface SensorFault {
  sensor: string;
  cause: "silent" | "flat" | "range" | "quality" | "clipped" | "zero" | "contradicted";
  since: number;
}

/** What one sensor has been doing. Values are in its own unit. */
export interface WatchState {
  heard: number;
  count: number;
  /** The longest pause and the largest change that it usually shows. Both fade. */
  usualGap: number;
  usualChange: number;
  value: number | null;
  /** The present run of equal values, and the longest that it usually has. */
  run: { since: number; length: number };
  usualRun: number;
  /** A leap, held back until the next reading tells a spike from a step. */
  suspect: Reading | null;
  trouble: { cause: Trouble; since: number } | null;
}

/** A sensor has to show its habits for this many readings before it is judged by them. */
const ACQUAINTANCE = 24;
const SPIKE = 4;
const SHORTEST_FLAT_RUN = 6;
const SHORTEST_LAPSE = 10 * MINUTE;
const SHORTEST_SILENCE = 30 * MINUTE;
/** How long each trouble must last to be worth an operator's time. */
const PATIENCE = { flat: HOUR, range: 30 * MINUTE, quality: 30 * MINUTE, clipped: 3 * HOUR };
type Trouble = keyof typeof PATIENCE;
/** Zero is a true reading for hours in an unaerated tank, or from a pump at rest. */
const LONGEST_ZERO = 8 * HOUR;
/** A probe that reports on change may also have died, so its quiet counts as a reading only for so long. */
const SHORTEST_HOLD = 2 * HOUR;
const LONGEST_SPIKE = 15 * MINUTE;

export function newWatchState(time: number): WatchState {
  const run = { since: time, length: 0 };
  return {
    heard: time,
    count: 0,
    usualGap: 0,
    usualChange: 0,
    value: null,
    run,
    usualRun: 1,
    suspect: null,
    trouble: null,
  };
}

/** Judges one sensor by its own readings: range, clipping, spikes, flat lines and silence. */
export class Watch {
  readonly sensor: Sensor;
  /** False for switches, doses, laboratory results and reports on change, which may leap or stand still. */
  readonly continuous: boolean;
  private readonly state: WatchState;
  private lapsed: number | undefined;

  constructor(sensor: Sensor, continuous: boolean, state: WatchState) {
    this.sensor = sensor;
    this.continuous = continuous;
    this.state = state;
  }

  get reportsOnChange(): boolean {
    return this.sensor.onChange === true && this.sensor.every === undefined;
  }

  get isProbe(): boolean {
    return this.sensor.measures !== undefined;
  }

  get heardAt(): number {
    return this.state.heard;
  }

  /** Whether its last reading was one to go by. */
  get stands(): boolean {
    const { value, trouble } = this.state;
    return value !== null && (!trouble || trouble.cause === "clipped");
  }

  /** The readings that can be used from now on: none, this one, or also the one held back. */
  take(reading: Reading): Sample[] {
    const { state } = this;
    const { time, value } = reading;
    const refusal = reading.quality === "bad" ? "quality" : isPossible(this.sensor, value) ? undefined : "range";
    if (state.count > 0 && time <= state.heard) return refusal || this.isFlat() ? [] : [this.sample(reading)];

    this.lapsed = this.lapse(time);
    if (state.count++ > 0) {
      const gap = time - state.heard;
      // One outage must not teach the twin that outages are usual.
      state.usualGap = Math.max(state.count === 2 ? gap : Math.min(gap, 2 * state.usualGap), 0.99 * state.usualGap);
    }
    state.heard = time;
    if (refusal) {
      this.suffer(refusal, time);
      return [];
    }
    const passed = this.isSmooth() ? this.despike(reading) : [reading];
    for (const each of passed) this.follow(each);
    const clipped = this.isClipped(value);
    const flat = this.isFlat();
    if (flat) this.suffer("flat", state.run.since);
    else if (clipped) this.suffer("clipped", time);
    else state.trouble = null;
    return flat || this.isRepeat() ? [] : passed.map((each) => this.sample(each));
  }

  /** `idle` is how long the plant itself may pause its instruments. */
  fault(now: number, idle: number): SensorFault | undefined {
    const { name: sensor, every } = this.sensor;
    const { heard, count, usualGap, trouble } = this.state;
    const gap = typeof every === "number" ? every * DAY : count < 2 ? 2 * HOUR : usualGap;
    // It need not repeat a bad reading, which stands as a good one would.
    if (this.reportsOnChange)
      return trouble && now - trouble.since >= PATIENCE[trouble.cause] ? { sensor, ...trouble } : undefined;
    if (every !== "irregular" && now - heard > Math.max(SHORTEST_SILENCE, 3 * gap) + idle)
      return { sensor, cause: "silent", since: heard };
    return trouble && heard - trouble.since >= PATIENCE[trouble.cause] ? { sensor, ...trouble } : undefined;
  }

  /** Whether it has reported within its usual pause. One that has not is not known to be well. */
  isHeard(now: number): boolean {
    const { count, heard, usualGap } = this.state;
    return count > 0 && now - heard <= Math.max(SHORTEST_SILENCE / 2, this.reportsOnChange ? 0 : 1.5 * usualGap);
  }

  /** For a sensor that is polled: the start of a pause, among the readings taken or after them, that may hide a change. */
  lapse(now: number): number | undefined {
    const { count, heard, usualGap } = this.state;
    if (this.reportsOnChange || this.sensor.every === "irregular" || count <= ACQUAINTANCE) return undefined;
    return this.lapsed ?? (now - heard > Math.max(SHORTEST_LAPSE, 2.5 * usualGap) ? heard : undefined);
  }

  /** For a sensor that reports on change: its last value, as a sample at `time`, while that still stands. */
  held(time: number): Sample[] {
    const { state } = this;
    const quiet = time - state.heard;
    if (!this.stands || quiet <= 0 || (state.suspect && quiet < LONGEST_SPIKE)) return [];
    if (this.isProbe && quiet > Math.max(SHORTEST_HOLD, 3 * state.usualGap)) return [];
    // No second reading will come to bear out a step.
    if (state.suspect) this.follow(state.suspect);
    state.suspect = null;
    return [this.sample({ sensor: this.sensor.name, time, value: Number(state.value), quality: "good" })];
  }

  /** Since when its readings have been a flat line, if they are one. */
  flatSince(): number | undefined {
    return this.isFlat() ? this.state.run.since : undefined;
  }

  private isSmooth(): boolean {
    return this.continuous || (this.reportsOnChange && this.isProbe);
  }

  private despike(reading: Reading): Reading[] {
    const { state } = this;
    const { suspect, value: last } = state;
    state.suspect = null;
    if (last === null || state.count <= ACQUAINTANCE) return [reading];
    if (suspect)
      return Math.abs(reading.value - last) < Math.abs(suspect.value - last) / 3 ? [reading] : [suspect, reading];
    if (state.usualChange === 0 || Math.abs(reading.value - last) <= SPIKE * state.usualChange) return [reading];
    state.suspect = reading;
    return [];
  }

  private follow({ time, value }: Reading): void {
    const { state } = this;
    const change = Math.abs(value - (state.value ?? value));
    if (value === state.value) {
      state.run.length++;
      return;
    }
    const learnt =
      state.count > ACQUAINTANCE && state.usualChange > 0 ? Math.min(change, 1.5 * state.usualChange) : change;
    state.usualChange = Math.max(learnt, 0.995 * state.usualChange);
    const restedOnLimit = state.value !== null && (state.value === 0 || this.isClipped(state.value));
    if (!restedOnLimit)
      state.usualRun = Math.max(Math.min(state.run.length, 2 * state.usualRun), 0.999 * state.usualRun);
    state.value = value;
    state.run = { since: time, length: 1 };
  }

  /** From a probe that seldom repeats itself, a repeat is no news, and may be the start of a flat line. */
  private isRepeat(): boolean {
    const { value, run, usualRun, count } = this.state;
    if (!this.continuous || !this.isProbe || !value || this.isClipped(value) || count <= ACQUAINTANCE) return false;
    return run.length > 1 && usualRun <= SHORTEST_FLAT_RUN;
  }

  private isFlat(): boolean {
    const { value, run, usualRun, count, heard } = this.state;
    if (!this.continuous || value === null || this.isClipped(value)) return false;
    // An input that has never moved is a setting. A probe that has never moved is broken.
    if (count - run.length < ACQUAINTANCE)
      return this.sensor.measures !== undefined && heard - run.since > LONGEST_ZERO;
    if (value === 0) return this.sensor.measures !== undefined && heard - run.since > LONGEST_ZERO;
    return run.length > Math.max(SHORTEST_FLAT_RUN, 3 * usualRun);
  }

  private isClipped(value: number): boolean {
    return this.isSmooth() && isAtTop(this.sensor, value);
  }

  private suffer(cause: Trouble, since: number): void {
    if (this.state.trouble?.cause !== cause) this.state.trouble = { cause, since };
  }

  private sample({ sensor, time, value }: Reading): Sample {
    return { sensor, time, value: toInternal(value, this.sensor.unit), atLeast: this.isClipped(value) };
  }
}

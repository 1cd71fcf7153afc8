import { advanceClock, type ClockState, newClock } from "../ingest/clock.ts";
import { isAction, isTick, type LogEntry } from "../ingest/log.ts";
import type { Action } from "../plant/action.ts";
import type { Plant } from "../plant/plant.ts";
import type { Reading } from "../plant/reading.ts";
import { occasionalSensors } from "../plant/respirometer.ts";
import { DAY, MINUTE } from "../plant/time.ts";

/** The twin thinks at least this often. */
export const STEP = 15 * MINUTE;

/** After this long with no reading at all, the twin stops, and starts afresh with the next one. */
const GIVE_UP = 2 * DAY;

/** A stretch of plant time, (start, end], with the readings that have come by its close. Some may be older. */
export interface Step {
  start: number;
  end: number;
  /** The first step of a run is a single instant. */
  first: boolean;
  readings: Reading[];
}

/** What the twin takes up, in time order: a step, or between steps what cannot wait for one. */
export type Beat = Step | { time: number; reading: Reading } | { time: number; action: Action };

export interface AlignState {
  clock: ClockState;
  /** The end of the last step. */
  closed: number | null;
  running: boolean;
  lastReading: number;
  open: Reading[];
  /** The respirometer's readings, until their stragglers are in. */
  urgent: Reading[];
  /** The time of the last beat between steps. */
  told: number;
}

export const newAlignState = (): AlignState => ({
  clock: newClock(),
  closed: null,
  running: false,
  lastReading: 0,
  open: [],
  urgent: [],
  told: 0,
});

/** Cuts the log into steps. A step ends on a reading where it can, so that forecasts start from fresh data. */
export class Aligner {
  private readonly state: AlignState;
  private readonly wait: number;
  private readonly rank: Map<string, number>;
  private readonly urgent: ReadonlySet<string>;

  constructor(plant: Plant, state: AlignState) {
    this.state = state;
    this.wait = Math.round(plant.wait * DAY);
    this.rank = new Map([...plant.sensors.keys()].map((name, i) => [name, i]));
    this.urgent = new Set(plant.respirometer && [plant.respirometer.oxygen, ...occasionalSensors(plant.respirometer)]);
  }

  push(entry: LogEntry): Beat[] {
    const { state } = this;
    // Before its first reading a plant has no time to act at, and nothing to act on.
    if (isAction(entry)) return state.clock.now === null ? [] : [{ time: this.actionTime(), action: entry }];
    if (!isTick(entry) && !this.rank.has(entry.sensor)) return [];
    const beats: Beat[] = [];
    for (const reading of advanceClock(state.clock, entry).admitted) {
      this.closeBefore(reading.time, beats);
      // A stopped twin cannot start again in its own past.
      if (!state.running && state.closed !== null && reading.time <= state.closed) continue;
      state.open.push(reading);
      if (this.urgent.has(reading.sensor)) state.urgent.push(reading);
    }
    if (isTick(entry)) this.closeBefore(entry.tick, beats);
    return beats;
  }

  private closeBefore(now: number, beats: Beat[]): void {
    const { state, wait } = this;
    while (state.running || state.open.length > 0) {
      const start = state.running ? Number(state.closed) : state.open[0].time;
      const due = state.running ? start + STEP : start;
      if (now <= due + wait) break;

      const end = this.newestIn(due - STEP / 2, due) ?? this.newestIn(due, due + Math.min(wait, MINUTE)) ?? due;
      const readings = this.inOrder(state.open.filter(({ time }) => time <= end));
      this.passUrgent(end, beats);
      beats.push({ start, end, first: !state.running, readings });
      state.open = state.open.filter(({ time }) => time > end);
      state.closed = end;
      if (readings.length > 0) state.lastReading = end;
      state.running = end - state.lastReading < GIVE_UP;
    }
    this.passUrgent(now - wait - 1, beats);
  }

  private passUrgent(upTo: number, beats: Beat[]): void {
    const { state } = this;
    if (state.urgent.length === 0) return;
    for (const reading of this.inOrder(state.urgent.filter(({ time }) => time <= upTo)))
      beats.push({ time: this.tell(reading.time), reading });
    state.urgent = state.urgent.filter(({ time }) => time > upTo);
  }

  /** An action counts at the newest reading that the open step is sure to hold, so that no later event comes before it. */
  private actionTime(): number {
    const { closed, running, open, clock } = this.state;
    if (closed === null) return open[0]?.time ?? Number(clock.now);
    return this.tell(running ? (this.newestIn(closed, closed + STEP) ?? closed) : closed);
  }

  private tell(time: number): number {
    const { state } = this;
    state.told = Math.max(state.told, state.closed ?? time, time);
    return state.told;
  }

  /** The order of arrival must not matter. */
  private inOrder(readings: Reading[]): Reading[] {
    return readings.sort(
      (a, b) => a.time - b.time || Number(this.rank.get(a.sensor)) - Number(this.rank.get(b.sensor)),
    );
  }

  private newestIn(after: number, upTo: number): number | undefined {
    const inside = this.state.open.filter(({ time }) => time > after && time <= upTo);
    return inside.length === 0 ? undefined : inside.reduce((newest, { time }) => Math.max(newest, time), after);
  }
}

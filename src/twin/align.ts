import { advanceClock, type ClockState, newClock } from "../ingest/clock.ts";
import { isAction, isTick, type LogEntry } from "../ingest/log.ts";
import type { Plant } from "../plant/plant.ts";
import type { Reading } from "../plant/reading.ts";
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

export interface AlignState {
  clock: ClockState;
  /** The end of the last step. */
  closed: number | null;
  running: boolean;
  lastReading: number;
  open: Reading[];
}

export const newAlignState = (): AlignState => ({
  clock: newClock(),
  closed: null,
  running: false,
  lastReading: 0,
  open: [],
});

/** Cuts the log into steps. A step ends on a reading where it can, so that forecasts start from fresh data. */
export class Aligner {
  private readonly state: AlignState;
  private readonly wait: number;
  private readonly rank: Map<string, number>;

  constructor(plant: Plant, state: AlignState) {
    this.state = state;
    this.wait = Math.round(plant.wait * DAY);
    this.rank = new Map([...plant.sensors.keys()].map((name, i) => [name, i]));
  }

  push(entry: LogEntry): Step[] {
    const { state } = this;
    if (isAction(entry) || (!isTick(entry) && !this.rank.has(entry.sensor))) return [];
    const steps: Step[] = [];
    for (const reading of advanceClock(state.clock, entry).admitted) {
      this.closeBefore(reading.time, steps);
      // A stopped twin cannot start again in its own past.
      if (state.running || state.closed === null || reading.time > state.closed) state.open.push(reading);
    }
    if (isTick(entry)) this.closeBefore(entry.tick, steps);
    return steps;
  }

  private closeBefore(now: number, steps: Step[]): void {
    const { state, wait } = this;
    while (state.running || state.open.length > 0) {
      const start = state.running ? Number(state.closed) : state.open[0].time;
      const due = state.running ? start + STEP : start;
      if (now <= due + wait) return;

      const end = this.newestIn(due - STEP / 2, due) ?? this.newestIn(due, due + Math.min(wait, MINUTE)) ?? due;
      const readings = state.open.filter(({ time }) => time <= end);
      // The order of arrival must not matter.
      readings.sort((a, b) => a.time - b.time || Number(this.rank.get(a.sensor)) - Number(this.rank.get(b.sensor)));
      steps.push({ start, end, first: !state.running, readings });
      state.open = state.open.filter(({ time }) => time > end);
      state.closed = end;
      if (readings.length > 0) state.lastReading = end;
      state.running = end - state.lastReading < GIVE_UP;
    }
  }

  private newestIn(after: number, upTo: number): number | undefined {
    const inside = this.state.open.filter(({ time }) => time > after && time <= upTo);
    return inside.length === 0 ? undefined : inside.reduce((newest, { time }) => Math.max(newest, time), after);
  }
}

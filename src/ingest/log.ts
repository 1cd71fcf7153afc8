import type { Action } from "../plant/action.ts";
import type { Reading } from "../plant/reading.ts";

/** Carries plant time on while no readings come. */
export interface Tick {
  tick: number;
}

/** The twin is a function of these, in the order of the log, and of nothing else. */
export type LogEntry = Reading | Tick | Action;

export const isTick = (entry: LogEntry): entry is Tick => "tick" in entry;
export const isAction = (entry: LogEntry): entry is Action => "action" in entry;
/** In plant time, which an action does not carry. */
export const timeOf = (entry: Reading | Tick): number => (isTick(entry) ? entry.tick : entry.time);

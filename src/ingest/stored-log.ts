import type { Reading } from "../plant/reading.ts";
import type { ClockState } from "./clock.ts";
import type { LogEntry } from "./log.ts";

export interface LogRecord {
  /** Rises along a plant's log, from above 0, and may skip numbers. */
  offset: number;
  entry: LogEntry;
}

export interface PlantReading {
  plant: string;
  reading: Reading;
}

/** All that a twin needs of a log. */
export interface LogReader {
  read(plant: string, after: number, limit: number): Promise<LogRecord[]>;
}

/** All that ingest needs of a log. */
export interface LogWriter {
  /** What `work` wrote is durable when this returns, and is undone when it throws. */
  atomically<T>(work: () => T): T;
  /** False for an exact duplicate of a stored reading, which is not stored again. */
  append(plant: string, entry: LogEntry): boolean;
  /** Gives the number that were not duplicates. */
  appendAll(readings: PlantReading[]): number;
  hasReading(plant: string, sensor: string, time: number): boolean;
  /** Plant time at the end of the log. */
  clock(plant: string): ClockState;
  saveClock(plant: string, clock: ClockState): void;
}

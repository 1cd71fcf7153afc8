import { setImmediate } from "node:timers/promises";
import type { Sqlite } from "../ingest/sqlite.ts";
import { HOUR } from "../plant/time.ts";
import { eventPoints, readingPoints } from "./points.ts";

/** Each is four times the last, so that a chart of any span reads about as many rows as it draws. */
export const PEAK_WIDTHS = [1, 4, 16, 64, 256].map((hours) => hours * HOUR);

/** `peaks` holds each series' lowest and highest value in each bucket, and the time of its last point there. */
export const PEAK_TABLES = `
  CREATE TABLE peaks (
    plant TEXT, width INTEGER, bucket INTEGER, kind TEXT, name TEXT,
    time INTEGER NOT NULL, low REAL NOT NULL, high REAL NOT NULL,
    PRIMARY KEY (plant, width, bucket, kind, name)
  ) WITHOUT ROWID;
  CREATE TABLE peaks_reached (source TEXT PRIMARY KEY, position INTEGER NOT NULL);`;

/** A turn takes a few hundredths of a second, and ingest goes on between two. */
const SOURCES = [
  { table: "log", points: readingPoints, turn: 10_000 },
  { table: "events", points: eventPoints, turn: 4000 },
];

const folding = (points: string): string => `
  WITH widths (width) AS (VALUES ${PEAK_WIDTHS.map((width) => `(${width})`).join(", ")}),
  hours AS MATERIALIZED (
    SELECT plant, kind, name, max(time) AS time, min(low) AS low, max(high) AS high
    FROM (${points}) GROUP BY plant, time / ${HOUR}, kind, name)
  INSERT INTO peaks SELECT plant, width, time / width, kind, name, time, low, high FROM hours, widths WHERE TRUE
  ON CONFLICT DO UPDATE
    SET time = max(time, excluded.time), low = min(low, excluded.low), high = max(high, excluded.high)`;

/** Keeps `peaks` up with the log and the events. It follows their positions, so a late reading counts like any other. */
export class Peaks {
  private readonly sqlite: Sqlite;
  private working: Promise<void> = Promise.resolve();
  private stopped = false;

  constructor(sqlite: Sqlite) {
    this.sqlite = sqlite;
  }

  /** Takes in all that is stored by now. */
  catchUp(): Promise<void> {
    const done = this.working.then(() => this.fold());
    this.working = done.catch(() => {});
    return done;
  }

  /** Drops the buckets that end before `time`. */
  forget(plant: string, time: number): void {
    const sql = "DELETE FROM peaks WHERE plant = ? AND width = ? AND bucket < ?";
    if (this.stopped) return;
    this.sqlite.atomically(() => {
      for (const width of PEAK_WIDTHS) this.sqlite.run(sql, plant, width, Math.floor(time / width));
    });
  }

  stop(): Promise<void> {
    this.stopped = true;
    return this.working;
  }

  private async fold(): Promise<void> {
    const { sqlite } = this;
    const position = (sql: string, ...parameters: string[]): number =>
      sqlite.first<{ position: number | null }>(sql, ...parameters)?.position ?? 0;
    for (const { table, points, turn } of SOURCES) {
      if (this.stopped) return;
      const end = position(`SELECT max(position) AS position FROM ${table}`);
      let reached = position("SELECT position FROM peaks_reached WHERE source = ?", table);
      while (reached < end && !this.stopped) {
        const next = Math.min(reached + turn, end);
        sqlite.atomically(() => {
          sqlite.run(folding(points("position > ?1 AND position <= ?2")), reached, next);
          sqlite.run("REPLACE INTO peaks_reached VALUES (?, ?)", table, next);
        });
        reached = next;
        await setImmediate();
      }
    }
  }
}

import type { Reading } from "../plant/reading.ts";
import { type ClockState, newClock } from "./clock.ts";
import { isAction, isTick, type LogEntry } from "./log.ts";
import type { Sqlite, SqlValue } from "./sqlite.ts";
import type { LogReader, LogRecord, LogWriter, PlantReading } from "./stored-log.ts";

/** A tick is a row without a sensor, and an action is one with JSON in `action`. `retention` says how far it is aged. */
export const LOG_TABLES = `
  CREATE TABLE log (
    position INTEGER PRIMARY KEY AUTOINCREMENT,
    plant TEXT NOT NULL, time INTEGER NOT NULL, sensor TEXT, value REAL, quality TEXT, action TEXT
  );
  CREATE INDEX log_in_order ON log (plant, position);
  CREATE UNIQUE INDEX log_by_time ON log (plant, time, sensor, value, quality);
  CREATE TABLE clocks (plant TEXT PRIMARY KEY, state TEXT NOT NULL);
  CREATE TABLE retention (
    plant TEXT, task TEXT, until INTEGER NOT NULL, seen INTEGER NOT NULL, PRIMARY KEY (plant, task)
  ) WITHOUT ROWID;`;

const insertOf = (rows: number): string =>
  `INSERT OR IGNORE INTO log (plant, time, sensor, value, quality) VALUES ${Array(rows).fill("(?, ?, ?, ?, ?)")}`;

/** A statement costs more than a row does. Few sizes of it make up any number, so few have to be prepared. */
const INSERTS = [128, 16, 4, 1].map((rows) => ({ rows, sql: insertOf(rows) }));
const INSERT_ONE = insertOf(1);

type Row = { position: number; action: string | null } & (Reading | { sensor: null; time: number });

export class SqliteLog implements LogReader, LogWriter {
  private readonly sqlite: Sqlite;

  constructor(sqlite: Sqlite) {
    this.sqlite = sqlite;
  }

  atomically<T>(work: () => T): T {
    return this.sqlite.atomically(work);
  }

  append(plant: string, entry: LogEntry): boolean {
    if (isAction(entry)) {
      const sql = "INSERT INTO log (plant, time, action) VALUES (?, ?, ?)";
      return this.sqlite.run(sql, plant, this.clock(plant).now ?? entry.at, JSON.stringify(entry)) > 0;
    }
    const cells = isTick(entry)
      ? [entry.tick, null, null, null]
      : [entry.time, entry.sensor, entry.value, entry.quality];
    return this.sqlite.run(INSERT_ONE, plant, ...cells) > 0;
  }

  appendAll(readings: PlantReading[]): number {
    let [next, added] = [0, 0];
    for (const { rows, sql } of INSERTS)
      for (; next + rows <= readings.length; next += rows) {
        const cells: SqlValue[] = [];
        for (const { plant, reading } of readings.slice(next, next + rows))
          cells.push(plant, reading.time, reading.sensor, reading.value, reading.quality);
        added += this.sqlite.run(sql, ...cells);
      }
    return added;
  }

  hasReading(plant: string, sensor: string, time: number): boolean {
    const sql = "SELECT 1 FROM log WHERE plant = ? AND time = ? AND sensor = ? LIMIT 1";
    return this.sqlite.first(sql, plant, time, sensor) !== undefined;
  }

  clock(plant: string): ClockState {
    const row = this.sqlite.first<{ state: string }>("SELECT state FROM clocks WHERE plant = ?", plant);
    return row ? JSON.parse(row.state) : newClock();
  }

  saveClock(plant: string, clock: ClockState): void {
    this.sqlite.run("REPLACE INTO clocks VALUES (?, ?)", plant, JSON.stringify(clock));
  }

  async read(plant: string, after: number, limit: number): Promise<LogRecord[]> {
    const sql = `SELECT position, sensor, time, value, quality, action FROM log
      WHERE plant = ? AND position > ? ORDER BY position LIMIT ?`;
    return this.sqlite.all<Row>(sql, plant, after, limit).map(({ position, action, ...row }) => ({
      offset: position,
      entry: action ? JSON.parse(action) : row.sensor === null ? { tick: row.time } : row,
    }));
  }

  /** In time order, and in order of arrival within one instant. */
  readings(plant: string): Iterable<Reading> {
    const sql = `SELECT sensor, time, value, quality FROM log
      WHERE plant = ? AND sensor IS NOT NULL ORDER BY time, position`;
    return this.sqlite.stream(sql, plant);
  }
}

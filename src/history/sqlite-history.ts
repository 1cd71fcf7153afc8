import type { Refusal, RefusalCounter } from "../ingest/refusal.ts";
import type { Sqlite } from "../ingest/sqlite.ts";
import type { AlarmEvent, TwinEvent } from "../plant/events.ts";
import type { EventQuery, History, Rejection } from "./history.ts";
import { PEAK_TABLES } from "./peaks.ts";

/** In `rejections`, an empty name stands for none, because a key cannot hold NULL. */
export const HISTORY_TABLES = `
  CREATE TABLE events (
    position INTEGER PRIMARY KEY AUTOINCREMENT,
    plant TEXT NOT NULL, time INTEGER NOT NULL, type TEXT NOT NULL, json TEXT NOT NULL
  );
  CREATE INDEX events_by_time ON events (plant, time);
  CREATE INDEX events_by_type ON events (plant, type, time);
  CREATE TABLE rejections (
    plant TEXT, sensor TEXT, reason TEXT, count INTEGER NOT NULL, example TEXT NOT NULL, last INTEGER NOT NULL,
    PRIMARY KEY (reason, plant, sensor)
  );
  ${PEAK_TABLES}`;

/** Unknown sensors are the only names that come from outside. Past this many, new ones share a row. */
export const MAX_UNKNOWN_SENSORS = 100;

export class SqliteHistory implements History, RefusalCounter {
  private readonly sqlite: Sqlite;

  constructor(sqlite: Sqlite) {
    this.sqlite = sqlite;
  }

  record(plant: string, events: TwinEvent[]): void {
    const sql = "INSERT INTO events (plant, time, type, json) VALUES (?, ?, ?, ?)";
    for (const event of events) this.sqlite.run(sql, plant, Date.parse(event.time), event.type, JSON.stringify(event));
  }

  events(plant: string, { from, to, types, limit }: EventQuery): TwinEvent[] {
    const span = [from ?? Number.MIN_SAFE_INTEGER, to ?? Number.MAX_SAFE_INTEGER];
    const most = limit === undefined ? Number.MAX_SAFE_INTEGER : Math.min(Math.max(Math.floor(limit), 0), 2 ** 31);
    const newest = (type?: string): { position: number; time: number; json: string }[] =>
      this.sqlite.all(
        `SELECT position, time, json FROM events WHERE plant = ? ${type ? "AND type = ?" : ""}
          AND time BETWEEN ? AND ? ORDER BY time DESC, position DESC LIMIT ?`,
        ...(type ? [plant, type] : [plant]),
        ...span,
        most,
      );
    // A query for each type goes straight to a rare one, such as an alert among years of forecasts.
    const rows = types ? [...new Set(types)].flatMap((type) => newest(type)) : newest();
    rows.sort((a, b) => a.time - b.time || a.position - b.position);
    return rows.slice(Math.max(rows.length - most, 0)).map(({ json }) => JSON.parse(json));
  }

  newest(plant: string): number | undefined {
    const sql = "SELECT time FROM events WHERE plant = ? ORDER BY time DESC LIMIT 1";
    return this.sqlite.first<{ time: number }>(sql, plant)?.time;
  }

  oldest(plant: string): number | undefined {
    const sql = "SELECT time FROM events WHERE plant = ? ORDER BY time LIMIT 1";
    return this.sqlite.first<{ time: number }>(sql, plant)?.time;
  }

  alarms(plant: string): AlarmEvent[] {
    // Beside max(), SQLite takes the other columns from the row that has the maximum.
    const sql = `SELECT json FROM (
        SELECT json, max(position) AS position FROM events WHERE plant = ? AND type = 'alarm' GROUP BY json ->> 'id'
      ) WHERE json ->> 'state' != 'normal' ORDER BY position`;
    return this.sqlite.all<{ json: string }>(sql, plant).map(({ json }) => JSON.parse(json));
  }

  count(refusal: Refusal, wallTime: number): void {
    this.sqlite.run(
      `INSERT INTO rejections VALUES (?, ?, ?, 1, ?, ?)
        ON CONFLICT DO UPDATE SET count = count + 1, example = excluded.example, last = excluded.last`,
      refusal.plant ?? "",
      this.hasRoomFor(refusal) ? (refusal.sensor ?? "") : "",
      refusal.reason,
      refusal.example,
      wallTime,
    );
  }

  rejections(): Rejection[] {
    return this.sqlite.all(
      `SELECT nullif(plant, '') AS plant, nullif(sensor, '') AS sensor, reason, count, example, last
        FROM rejections ORDER BY last DESC, reason`,
    );
  }

  private hasRoomFor({ plant, sensor, reason }: Refusal): boolean {
    if (reason !== "unknown sensor") return true;
    const sql = `SELECT count(*) AS others FROM rejections WHERE reason = ? AND plant = ? AND sensor NOT IN (?, '')`;
    return Number(this.sqlite.first<{ others: number }>(sql, reason, plant, sensor)?.others) < MAX_UNKNOWN_SENSORS;
  }
}

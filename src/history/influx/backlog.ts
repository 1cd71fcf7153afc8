import type { Sqlite } from "../../ingest/sqlite.ts";
import type { TwinEvent } from "../../plant/events.ts";
import type { Reading } from "../../plant/reading.ts";
import { eventPoints } from "./event-points.ts";
import type { Point } from "./schema.ts";
import { type Standing, standingsAt } from "./standing.ts";
import type { InfluxTarget } from "./target.ts";

/** InfluxDB takes batches of about 5,000 points best. Events have their own share, so an alert never waits for readings. */
const MOST = { readings: 4000, eventPoints: 1000 };

interface Cursor {
  log: number;
  events: number;
}

export interface Batch {
  points: Point[];
  end: Cursor;
  /** The store held no more when it was read. */
  isLast: boolean;
}

export function lastPosition(sqlite: Sqlite, table: "log" | "events"): number {
  return sqlite.first<{ last: number | null }>(`SELECT max(position) AS last FROM ${table}`)?.last ?? 0;
}

/** What the store holds and a database has not been sent. It stays on disk, but for one batch. */
export class Backlog {
  private readonly sqlite: Sqlite;
  private readonly target: string;
  private cursor: Cursor;
  private standingOf: (plant: string) => Standing;
  private pending?: Batch;

  constructor(sqlite: Sqlite, { origin, database }: InfluxTarget) {
    this.sqlite = sqlite;
    this.target = `${origin}/${database}`;
    const sql = "SELECT log, events FROM influx_cursors WHERE target = ?";
    this.cursor = sqlite.first<Cursor>(sql, this.target) ?? { log: 0, events: 0 };
    this.standingOf = standingsAt(sqlite, this.cursor.events);
  }

  /** In log entries and events. */
  size(after: Cursor = this.cursor): number {
    const behind = (table: keyof Cursor): number => Math.max(lastPosition(this.sqlite, table) - after[table], 0);
    return behind("log") + behind("events");
  }

  /** The same batch until it is settled, and undefined when nothing is left. */
  next(): Batch | undefined {
    if (!this.pending && this.size() > 0) {
      const [readings, events] = [this.readings(), this.events()];
      const end = { log: readings.end, events: events.end };
      this.pending = { points: [...events.points, ...readings.points], end, isLast: this.size(end) === 0 };
    }
    return this.pending;
  }

  /** Marks a batch as sent, unless a rewind came between. Says whether older entries still wait. */
  settle(batch: Batch): boolean {
    if (batch !== this.pending) return true;
    this.moveTo(batch.end);
    return !batch.isLast;
  }

  /** For a database that has lost what it was sent. */
  rewind(): void {
    this.standingOf = standingsAt(this.sqlite, 0);
    this.moveTo({ log: 0, events: 0 });
  }

  private moveTo(cursor: Cursor): void {
    const { sqlite, target } = this;
    this.cursor = cursor;
    this.pending = undefined;
    sqlite.atomically(() =>
      sqlite.run("REPLACE INTO influx_cursors VALUES (?, ?, ?)", target, cursor.log, cursor.events),
    );
  }

  private readings(): { points: Point[]; end: number } {
    const rows = this.rows<Reading | { sensor: null }>("log", "sensor, time, value, quality", MOST.readings);
    const points = rows.flatMap((row): Point[] => {
      if (row.sensor === null) return [];
      const { plant, sensor, time, value, quality } = row;
      return [{ measurement: "reading", time, tags: { plant, sensor }, fields: { value, quality } }];
    });
    return { points, end: rows.at(-1)?.position ?? this.cursor.log };
  }

  private events(): { points: Point[]; end: number } {
    const rows = this.rows<{ time: number; json: string }>("events", "time, json", MOST.eventPoints);
    const points: Point[] = [];
    let end = this.cursor.events;
    for (const [i, { position, plant, time, json }] of rows.entries()) {
      const event: TwinEvent = JSON.parse(json);
      const standing = this.standingOf(plant);
      standing.take(event);
      points.push(...eventPoints(plant, event));
      end = position;
      // A step that two batches share is written by both, and the second stands.
      const isFull = points.length >= MOST.eventPoints;
      if (isFull || rows[i + 1]?.plant !== plant || rows[i + 1].time !== time)
        points.push(...stepPoints(plant, time, standing));
      if (isFull) break;
    }
    return { points, end };
  }

  private rows<Row>(table: keyof Cursor, columns: string, most: number): (Row & { position: number; plant: string })[] {
    const sql = `SELECT position, plant, ${columns} FROM ${table} WHERE position > ? ORDER BY position LIMIT ?`;
    return this.sqlite.all(sql, this.cursor[table], most);
  }
}

function stepPoints(plant: string, time: number, standing: Standing): Point[] {
  return [
    { measurement: "state", time, tags: { plant }, fields: standing.fields() },
    ...standing
      .conditions()
      .map(([kind, level]): Point => ({ measurement: "condition", time, tags: { plant, kind }, fields: { level } })),
  ];
}

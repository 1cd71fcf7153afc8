import type { Sqlite } from "../../ingest/sqlite.ts";
import type { Alarm, Notice } from "./notice.ts";

export interface Waiting {
  position: number;
  /** The wall time at which it joined the queue. */
  queued: number;
  notice: Notice;
}

export interface Backlog {
  receiver: string;
  count: number;
  oldest: number;
}

/** With the wall time at which a mirror first took its end. */
type Shown = Alarm & { takenDown?: number };

/** What each receiver is still owed. */
export class Outbox {
  private readonly sqlite: Sqlite;

  constructor(sqlite: Sqlite) {
    this.sqlite = sqlite;
  }

  /** A reminder adds nothing to a notice of the same alert that has yet to arrive. */
  add(receiver: string, notice: Notice, now: number): void {
    const { id } = notice.alarm;
    const earlier = "SELECT 1 FROM outbox WHERE receiver = ? AND alert = ? LIMIT 1";
    if (notice.change === "reminder" && this.sqlite.first(earlier, receiver, id)) return;
    const sql = "INSERT INTO outbox (receiver, alert, queued, notice) VALUES (?, ?, ?, ?)";
    this.sqlite.run(sql, receiver, id, now, JSON.stringify(notice));
  }

  next(receiver: string, after: number): Waiting | undefined {
    const sql = "SELECT position, queued, notice FROM outbox WHERE receiver = ? AND position > ? ORDER BY 1 LIMIT 1";
    const row = this.sqlite.first<Omit<Waiting, "notice"> & { notice: string }>(sql, receiver, after);
    return row && { ...row, notice: JSON.parse(row.notice) };
  }

  remove(position: number): void {
    this.sqlite.atomically(() => this.sqlite.run("DELETE FROM outbox WHERE position = ?", position));
  }

  forget(receiver: string, queuedBefore: number): void {
    this.sqlite.run("DELETE FROM outbox WHERE receiver = ? AND queued < ?", receiver, queuedBefore);
  }

  backlogs(): Backlog[] {
    return this.sqlite.all("SELECT receiver, count(*) AS count, min(queued) AS oldest FROM outbox GROUP BY receiver");
  }

  /** The alarms that a mirror may believe to be firing. */
  shown(receiver: string, plant: string): Shown[] {
    const sql = "SELECT alarms FROM outbox_shown WHERE receiver = ? AND plant = ?";
    return JSON.parse(this.sqlite.first<{ alarms: string }>(sql, receiver, plant)?.alarms ?? "[]");
  }

  saveShown(receiver: string, plant: string, alarms: Shown[]): void {
    const json = JSON.stringify(alarms);
    if (json === JSON.stringify(this.shown(receiver, plant))) return;
    this.sqlite.atomically(() => this.sqlite.run("REPLACE INTO outbox_shown VALUES (?, ?, ?)", receiver, plant, json));
  }
}

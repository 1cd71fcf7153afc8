import { setImmediate as otherWork } from "node:timers/promises";
import type { Sqlite, SqlValue } from "../ingest/sqlite.ts";
import { HOUR } from "../plant/time.ts";
import { RULES, type Table } from "./retention-rules.ts";

/** Ages, in milliseconds. Either may be infinite. */
export interface RetentionPolicy {
  thinAfter: number;
  keep: number;
}

/** For each table, the last position that all who follow it are done with. */
export type Settled = Record<Table, number>;

interface Progress {
  /** Hours before this have been thinned or dropped. */
  until: number;
  /** Rows after this position have come since, and may belong to those hours. */
  seen: number;
}

const hourOf = (time: number): number => Math.floor(time / HOUR) * HOUR;

/** Thins and drops a plant's old readings and events, an hour of them at a time, so that ingest never waits long. */
export class Retention {
  private readonly sqlite: Sqlite;
  private readonly policy: RetentionPolicy;

  constructor(sqlite: Sqlite, policy: RetentionPolicy) {
    this.sqlite = sqlite;
    this.policy = policy;
  }

  /** Gives the number of rows removed from each table. `now` is in plant time. */
  async sweep(plant: string, now: number, settled: Settled, signal?: AbortSignal): Promise<Record<Table, number>> {
    const removed = { log: 0, events: 0 };
    for (const table of ["log", "events"] as const)
      for (const [rule, age] of [
        ["drop", this.policy.keep],
        ["thin", this.policy.thinAfter],
      ] as const) {
        if (!Number.isFinite(age)) continue;
        for (const count of this.steps(plant, table, rule, hourOf(now - age), settled[table])) {
          removed[table] += count;
          await otherWork(undefined, { signal });
        }
      }
    return removed;
  }

  private *steps(
    plant: string,
    table: Table,
    rule: "thin" | "drop",
    cutoff: number,
    settled: number,
  ): Iterable<number> {
    const { sqlite } = this;
    const task = `${rule} ${table}`;
    const seen = this.number(`SELECT max(position) FROM ${table}`) ?? 0;
    const save = (until: number): number =>
      sqlite.run("REPLACE INTO retention VALUES (?, ?, ?, ?)", plant, task, until, seen);
    let from = this.resumeFrom(plant, table, task);
    for (;;) {
      const hour = hourOf(
        this.number(`SELECT min(time) FROM ${table} WHERE plant = ? AND time >= ?`, plant, from) ?? cutoff,
      );
      if (hour >= cutoff) return;
      const span = [plant, hour, hour + HOUR];
      const last = this.number(
        `SELECT max(+position) FROM ${table} WHERE plant = ? AND time >= ? AND time < ?`,
        ...span,
      );
      // The table's last row stays too, or SQLite would give its position to the next.
      if (Number(last) > Math.min(settled, seen - 1)) return;
      from = hour + HOUR;
      yield sqlite.atomically(() => {
        save(from);
        return sqlite.run(RULES[table][rule], ...span);
      });
    }
  }

  /** Goes back for readings that came late. Events come in time order. */
  private resumeFrom(plant: string, table: Table, task: string): number {
    const sql = "SELECT until, seen FROM retention WHERE plant = ? AND task = ?";
    const progress = this.sqlite.first<Progress>(sql, plant, task);
    if (!progress) return 0;
    if (table === "events") return progress.until;
    const late = this.number("SELECT min(+time) FROM log WHERE plant = ? AND position > ?", plant, progress.seen);
    return Math.min(progress.until, late ?? progress.until);
  }

  private number(sql: string, ...parameters: SqlValue[]): number | undefined {
    return Object.values(this.sqlite.all<Record<string, number | null>>(sql, ...parameters)[0])[0] ?? undefined;
  }
}

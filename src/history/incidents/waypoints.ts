import { deflateSync, inflateSync } from "node:zlib";
import type { Sqlite } from "../../ingest/sqlite.ts";
import { DAY, HOUR } from "../../plant/time.ts";

export const WAYPOINT_EVERY = 3 * HOUR;
/** The time of a waypoint before a plant's first event. */
export const DAWN = Number.MIN_SAFE_INTEGER;

const KEEP_ALL = 12 * HOUR;
const KEEP_DAILY = 7 * DAY;

/** A place in a plant's log, with the time of the newest event that the entries up to it have led to. */
export interface Waypoint {
  offset: number;
  time: number;
}

export interface SavedState {
  version: number;
  fingerprint: string;
  state: Uint8Array;
}

const PLACE = `SELECT position AS "offset", time FROM waypoints WHERE plant = ?`;

/** Where a replay can begin. Every waypoint stays as an index from time to the log; few keep their checkpoint. */
export class Waypoints {
  private readonly sqlite: Sqlite;

  constructor(sqlite: Sqlite) {
    this.sqlite = sqlite;
  }

  plants(): string[] {
    const sql = "SELECT DISTINCT plant FROM waypoints WHERE files IS NOT NULL ORDER BY plant";
    return this.sqlite.all<{ plant: string }>(sql).map(({ plant }) => plant);
  }

  /** `files` are the plant's files, where they change here. Such a waypoint keeps its checkpoint for good. */
  add(plant: string, { offset, time }: Waypoint, saved: SavedState | undefined, files?: string): void {
    const checkpoint = saved ? [saved.version, saved.fingerprint, deflateSync(saved.state)] : [null, null, null];
    this.sqlite.run(
      `INSERT INTO waypoints VALUES (?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE
        SET files = coalesce(excluded.files, files), pinned = max(excluded.pinned, pinned)`,
      ...[plant, offset, time, Number(files !== undefined), files ?? null, ...checkpoint],
    );
  }

  pin(plant: string, { offset }: Waypoint): void {
    this.sqlite.run("UPDATE waypoints SET pinned = 1 WHERE plant = ? AND position = ?", plant, offset);
  }

  /** Drops the checkpoints that no coming incident can need, but for one a day of the last week. */
  thin(plant: string, now: number): void {
    this.sqlite.run(
      `UPDATE waypoints SET state = NULL WHERE plant = ? AND state IS NOT NULL AND NOT pinned
        AND time < ? AND (time % ? >= ? OR time < ?)`,
      ...[plant, this.before(plant, now - KEEP_ALL)?.time ?? DAWN, DAY, WAYPOINT_EVERY, now - KEEP_DAILY],
    );
  }

  /** The newest waypoint before `time`. */
  before(plant: string, time: number): Waypoint | undefined {
    return this.sqlite.first(`${PLACE} AND time < ? ORDER BY time DESC, position DESC LIMIT 1`, plant, time);
  }

  /** The newest one before `time` from which the twin can go on exactly as it did. */
  resumableBefore(plant: string, time: number): Waypoint | undefined {
    const sql = `${PLACE} AND time < ? AND (state IS NOT NULL OR pinned) ORDER BY time DESC, position DESC LIMIT 1`;
    return this.sqlite.first(sql, plant, time);
  }

  after(plant: string, time: number): Waypoint | undefined {
    return this.sqlite.first(`${PLACE} AND time > ? ORDER BY time, position LIMIT 1`, plant, time);
  }

  saved(plant: string, { offset }: Waypoint): SavedState | undefined {
    const sql = "SELECT version, fingerprint, state FROM waypoints WHERE plant = ? AND position = ? AND state NOT NULL";
    const row = this.sqlite.first<Omit<SavedState, "state"> & { state: ArrayBuffer }>(sql, plant, offset);
    return row && { ...row, state: inflateSync(row.state) };
  }

  /** Each set of files that the plant has run with, the oldest first. */
  changes(plant: string): (Waypoint & { files: string })[] {
    const sql = `SELECT position AS "offset", time, files FROM waypoints
      WHERE plant = ? AND files IS NOT NULL ORDER BY position`;
    return this.sqlite.all(sql, plant);
  }
}

import { rmSync } from "node:fs";
import { resolve } from "node:path";
import type { LogEntry } from "../../ingest/log.ts";
import { Sqlite } from "../../ingest/sqlite.ts";
import type { LogReader, LogRecord } from "../../ingest/stored-log.ts";
import type { Checkpoint } from "../store/checkpoint.ts";
import { packCheckpoint, unpackCheckpoint } from "./result-records.ts";

const SPOOL_FILE = "spool.db";

const TABLES = `
  PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF;
  CREATE TABLE entries (plant TEXT, position INTEGER, json TEXT NOT NULL, PRIMARY KEY (plant, position)) WITHOUT ROWID;
  CREATE TABLE checkpoints (plant TEXT PRIMARY KEY, record BLOB NOT NULL);`;

/**
 * A worker's scratch copy of each plant's checkpoint and of the log since. So a slow or failing twin holds up neither
 * its partition nor the heartbeats, and its backlog takes no memory. Kafka has it all, so each run starts empty.
 */
export class Spool implements LogReader {
  private readonly path: string;
  private readonly sqlite: Sqlite;

  constructor(folder: string) {
    this.path = resolve(folder, SPOOL_FILE);
    rmSync(this.path, { force: true });
    this.sqlite = new Sqlite(this.path);
    this.sqlite.execute(TABLES);
  }

  append(records: { plant: string; offset: number; entry: LogEntry }[]): void {
    this.sqlite.atomically(() => {
      for (const { plant, offset, entry } of records)
        this.sqlite.run("REPLACE INTO entries VALUES (?, ?, ?)", plant, offset, JSON.stringify(entry));
    });
  }

  async read(plant: string, after: number, limit: number): Promise<LogRecord[]> {
    const sql = "SELECT position, json FROM entries WHERE plant = ? AND position > ? ORDER BY position LIMIT ?";
    const rows = this.sqlite.all<{ position: number; json: string }>(sql, plant, after, limit);
    return rows.map(({ position, json }) => ({ offset: position, entry: JSON.parse(json) }));
  }

  /** The offset of the first entry that no checkpoint covers. */
  firstUnsaved(plant: string): number | undefined {
    const sql = "SELECT position FROM entries WHERE plant = ? ORDER BY position LIMIT 1";
    return this.sqlite.first<{ position: number }>(sql, plant)?.position;
  }

  checkpoint(plant: string): Checkpoint | undefined {
    const row = this.sqlite.first<{ record: ArrayBuffer }>("SELECT record FROM checkpoints WHERE plant = ?", plant);
    return row && unpackCheckpoint(Buffer.from(row.record));
  }

  save(plant: string, checkpoint: Checkpoint): void {
    this.sqlite.atomically(() => {
      this.sqlite.run("REPLACE INTO checkpoints VALUES (?, ?)", plant, packCheckpoint(checkpoint));
      this.sqlite.run("DELETE FROM entries WHERE plant = ? AND position <= ?", plant, checkpoint.offset);
    });
  }

  forget(plant: string): void {
    this.sqlite.atomically(() => {
      this.sqlite.run("DELETE FROM checkpoints WHERE plant = ?", plant);
      this.sqlite.run("DELETE FROM entries WHERE plant = ?", plant);
    });
  }

  close(): void {
    this.sqlite.close();
    rmSync(this.path, { force: true });
  }
}

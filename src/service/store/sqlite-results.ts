import type { SqliteHistory } from "../../history/sqlite-history.ts";
import type { Sqlite } from "../../ingest/sqlite.ts";
import type { TwinEvent } from "../../plant/events.ts";
import type { Checkpoint, Results } from "./checkpoint.ts";

export const CHECKPOINT_TABLES = `
  CREATE TABLE checkpoints (
    plant TEXT PRIMARY KEY, position INTEGER NOT NULL,
    version INTEGER NOT NULL, fingerprint TEXT NOT NULL, state BLOB NOT NULL
  );`;

export class SqliteResults implements Results {
  private readonly sqlite: Sqlite;
  private readonly history: SqliteHistory;

  constructor(sqlite: Sqlite, history: SqliteHistory) {
    this.sqlite = sqlite;
    this.history = history;
  }

  async checkpoint(plant: string): Promise<Checkpoint | undefined> {
    const sql = `SELECT position AS "offset", version, fingerprint, state FROM checkpoints WHERE plant = ?`;
    const row = this.sqlite.first<Omit<Checkpoint, "state"> & { state: ArrayBuffer }>(sql, plant);
    return row && { ...row, state: new Uint8Array(row.state) };
  }

  async commit(plant: string, events: TwinEvent[], checkpoint: Checkpoint): Promise<void> {
    this.sqlite.atomically(() => {
      this.history.record(plant, events);
      saveCheckpoint(this.sqlite, plant, checkpoint);
    });
  }
}

export function saveCheckpoint(
  sqlite: Sqlite,
  plant: string,
  { offset, version, fingerprint, state }: Checkpoint,
): void {
  sqlite.run(
    "REPLACE INTO checkpoints VALUES (?, ?, ?, ?, ?)",
    plant,
    offset,
    version,
    fingerprint,
    Buffer.from(state),
  );
}

import { OUTBOX_TABLES } from "../../alerts/notify/tables.ts";
import { INCIDENT_TABLES } from "../../history/incidents/tables.ts";
import { INFLUX_TABLES } from "../../history/influx/tables.ts";
import { HISTORY_TABLES } from "../../history/sqlite-history.ts";
import type { Sqlite } from "../../ingest/sqlite.ts";
import { LOG_TABLES } from "../../ingest/sqlite-log.ts";
import { MIRROR_TABLES } from "./mirror-tables.ts";
import { CHECKPOINT_TABLES } from "./sqlite-results.ts";

export type Migration = (sqlite: Sqlite) => void;

const FIRST_TABLES = [
  LOG_TABLES,
  HISTORY_TABLES,
  CHECKPOINT_TABLES,
  OUTBOX_TABLES,
  INFLUX_TABLES,
  INCIDENT_TABLES,
  MIRROR_TABLES,
];

/**
 * The step at index n takes a store from format n to n + 1, and a new store takes them all. Never edit a released step
 * or its tables: add one, also when only the JSON in a table changes.
 */
export const MIGRATIONS: Migration[] = [(sqlite) => sqlite.execute(FIRST_TABLES.join("\n"))];

export function formatOf(sqlite: Sqlite): number {
  return sqlite.first<{ user_version: number }>("PRAGMA user_version")?.user_version ?? 0;
}

/** Each step is one transaction with its number, so that a crash or a full disk leaves a whole format. */
export function migrate(sqlite: Sqlite, migrations: Migration[]): void {
  for (let format = formatOf(sqlite); format < migrations.length; format++)
    sqlite.atomically(() => {
      migrations[format](sqlite);
      sqlite.execute(`PRAGMA user_version = ${format + 1}`);
    });
}

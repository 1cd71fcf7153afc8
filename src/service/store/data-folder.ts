import { existsSync, mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { OUTBOX_TABLES } from "../../alerts/notify/tables.ts";
import { INCIDENT_TABLES } from "../../history/incidents/tables.ts";
import { INFLUX_TABLES } from "../../history/influx/tables.ts";
import { HISTORY_TABLES, SqliteHistory } from "../../history/sqlite-history.ts";
import { Sqlite } from "../../ingest/sqlite.ts";
import { LOG_TABLES, SqliteLog } from "../../ingest/sqlite-log.ts";
import { InputError } from "../../plant/input-error.ts";
import type { Results } from "./checkpoint.ts";
import { CHECKPOINT_TABLES, SqliteResults } from "./sqlite-results.ts";

/** Covers the tables, and the JSON of clocks and events in them. */
const STORE_VERSION = 1;
const STORE_FILE = "sludgetwin.db";
const LOCK_FILE = "sludgetwin.lock";

export interface Store {
  sqlite: Sqlite;
  log: SqliteLog;
  history: SqliteHistory;
  results: Results;
  close(): void;
}

/** Opens the store for the one process that may write to it, and creates it if need be. */
export function claimStore(folder: string): Store {
  return explainingFaults(folder, (opened) => {
    mkdirSync(folder, { recursive: true });
    opened.push(lock(folder));
    const sqlite = new Sqlite(resolve(folder, STORE_FILE));
    opened.push(sqlite);
    const isNew = versionOf(sqlite, folder) === 0;
    sqlite.execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON");
    const tables = `${LOG_TABLES} ${HISTORY_TABLES} ${CHECKPOINT_TABLES} ${OUTBOX_TABLES} ${INFLUX_TABLES} ${INCIDENT_TABLES} PRAGMA user_version = ${STORE_VERSION}`;
    if (isNew) sqlite.atomically(() => sqlite.execute(tables));
    return sqlite;
  });
}

/** Opens an existing store for reading, beside a running service or without one. */
export function readStore(folder: string): Store {
  const missing = new InputError(`${folder} holds no stored readings. Give the folder that run had as --data.`);
  if (!existsSync(resolve(folder, STORE_FILE))) throw missing;
  return explainingFaults(folder, (opened) => {
    const sqlite = new Sqlite(resolve(folder, STORE_FILE));
    opened.push(sqlite);
    sqlite.execute("PRAGMA query_only = ON");
    if (versionOf(sqlite, folder) === 0) throw missing;
    return sqlite;
  });
}

interface Closable {
  close(): void;
}

function explainingFaults(folder: string, open: (opened: Closable[]) => Sqlite): Store {
  const opened: Closable[] = [];
  const close = (): void => {
    for (const part of opened.splice(0).reverse()) part.close();
  };
  try {
    const sqlite = open(opened);
    const history = new SqliteHistory(sqlite);
    return { sqlite, log: new SqliteLog(sqlite), history, results: new SqliteResults(sqlite, history), close };
  } catch (error) {
    close();
    if (error instanceof InputError) throw error;
    throw new InputError(`${folder} cannot be used as the data folder: ${(error as Error).message}.`);
  }
}

/** An open transaction holds a lock of the operating system, which ends with the process, however that ends. */
function lock(folder: string): Closable {
  const sqlite = new Sqlite(resolve(folder, LOCK_FILE), 0);
  try {
    sqlite.execute("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE");
    return sqlite;
  } catch (error) {
    sqlite.close();
    if ((error as { code?: string }).code !== "SQLITE_BUSY") throw error;
    throw new InputError(`${folder} is in use by another sludgetwin. Stop that one, or choose another data folder.`);
  }
}

function versionOf(sqlite: Sqlite, folder: string): number {
  const version = sqlite.first<{ user_version: number }>("PRAGMA user_version")?.user_version ?? 0;
  if (version <= STORE_VERSION) return version;
  throw new InputError(
    `${folder} was written by a newer sludgetwin: its format is ${version}, and this one reads ${STORE_VERSION}. Upgrade sludgetwin.`,
  );
}

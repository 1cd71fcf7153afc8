import { existsSync, mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { SqliteHistory } from "../../history/sqlite-history.ts";
import { Sqlite } from "../../ingest/sqlite.ts";
import { SqliteLog } from "../../ingest/sqlite-log.ts";
import { InputError } from "../../plant/input-error.ts";
import type { Results } from "./checkpoint.ts";
import { formatOf, MIGRATIONS, migrate } from "./formats.ts";
import { SqliteResults } from "./sqlite-results.ts";

const STORE_FILE = "sludgetwin.db";
const LOCK_FILE = "sludgetwin.lock";

export interface Store {
  sqlite: Sqlite;
  log: SqliteLog;
  history: SqliteHistory;
  results: Results;
  close(): void;
}

/** Opens the store for the one process that may write to it, and creates or upgrades it if need be. */
export function claimStore(folder: string, migrations = MIGRATIONS): Store {
  return explainingFaults(folder, (opened) => {
    mkdirSync(folder, { recursive: true });
    opened.push(lock(folder));
    const sqlite = new Sqlite(resolve(folder, STORE_FILE));
    opened.push(sqlite);
    refuseIfNewer(sqlite, folder, migrations.length);
    sqlite.execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON");
    migrate(sqlite, migrations);
    return sqlite;
  });
}

/** Opens an existing store for reading, beside a running service or without one. */
export function readStore(folder: string, migrations = MIGRATIONS): Store {
  const missing = new InputError(`${folder} holds no stored readings. Give the folder that run had as --data.`);
  if (!existsSync(resolve(folder, STORE_FILE))) throw missing;
  return explainingFaults(folder, (opened) => {
    const sqlite = new Sqlite(resolve(folder, STORE_FILE));
    opened.push(sqlite);
    sqlite.execute("PRAGMA query_only = ON");
    refuseIfNewer(sqlite, folder, migrations.length);
    if (formatOf(sqlite) === 0) throw missing;
    if (formatOf(sqlite) < migrations.length)
      throw new InputError(`${folder} is in an older format. Start sludgetwin run on it once, which upgrades it.`);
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

function refuseIfNewer(sqlite: Sqlite, folder: string, known: number): void {
  if (formatOf(sqlite) > known)
    throw new InputError(
      `${folder} was written by a newer sludgetwin: its format is ${formatOf(sqlite)}, and this one reads ${known}. Upgrade sludgetwin.`,
    );
}

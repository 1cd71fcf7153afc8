import {
  closeSync,
  copyFileSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { basename, resolve } from "node:path";
import { MEMORY_FILE } from "../../ingest/mqtt/memory.ts";
import { Sqlite } from "../../ingest/sqlite.ts";
import { InputError } from "../../plant/input-error.ts";
import { readStore } from "./data-folder.ts";

/** Copies one snapshot of the store, which holds up no writer. Gives its size in bytes. */
export function backUp(folder: string, out: string): number {
  const store = readStore(folder);
  const name = basename(store.sqlite.all<{ file: string }>("PRAGMA database_list")[0].file);
  // Only a whole copy gets the store's name, so that an interrupted one cannot be taken for a backup.
  const partial = resolve(out, `${name}.partial`);
  try {
    mkdirSync(out, { recursive: true });
    if (readdirSync(out).length > 0) throw new InputError(`${out} is not empty. Give --out a new folder.`);
    try {
      store.sqlite.execute("PRAGMA query_only = OFF");
      store.sqlite.run("VACUUM INTO ?", partial);
      check(partial);
      if (existsSync(resolve(folder, MEMORY_FILE))) {
        copyFileSync(resolve(folder, MEMORY_FILE), resolve(out, MEMORY_FILE));
        sync(resolve(out, MEMORY_FILE));
      }
      sync(partial);
      renameSync(partial, resolve(out, name));
    } catch (error) {
      for (const left of [partial, `${partial}-journal`, resolve(out, MEMORY_FILE)]) rmSync(left, { force: true });
      throw error;
    }
    return statSync(resolve(out, name)).size;
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`No backup was made in ${out}: ${(error as Error).message}.`);
  } finally {
    store.close();
  }
}

function check(path: string): void {
  const copy = new Sqlite(path);
  try {
    const [{ integrity_check: verdict }] = copy.all<{ integrity_check: string }>("PRAGMA integrity_check(1)");
    if (verdict !== "ok") throw new Error(`the store is damaged (${verdict})`);
  } finally {
    copy.close();
  }
}

function sync(path: string): void {
  const file = openSync(path, "r+");
  try {
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

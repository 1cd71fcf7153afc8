import { readStore } from "../../src/service/store/data-folder.ts";
import { sludgetwin } from "../support/cli.ts";

export function inStore(folder, read) {
  const store = readStore(folder);
  try {
    return read(store);
  } finally {
    store.close();
  }
}

/** What `export` would print of the ditch, without the cost of a process. */
export const storedReadings = (folder) => inStore(folder, ({ log }) => [...log.readings("ditch")]);

export const good = (readings) => readings.map((reading) => ({ ...reading, quality: "good" }));

/** The rows of `export`, without the header. */
export async function exported(plantFile, data) {
  const { status, stdout, stderr } = await sludgetwin("export", plantFile, "--data", data);
  if (status !== 0) throw new Error(stderr);
  return stdout.split("\n").slice(1, -1);
}

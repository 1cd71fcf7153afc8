import { randomBytes } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../plant/input-error.ts";
import { nodeMemorySchema } from "../sparkplug/edge-node.ts";

export const MEMORY_FILE = "mqtt.json";

const memorySchema = z.object({
  version: z.literal(1),
  clientId: z.string(),
  sparkplug: z.record(z.string(), nodeMemorySchema).default({}),
});

/** What MQTT needs to go on after a restart. It is not in the store, so that it serves whatever the log is kept in. */
export type Memory = z.output<typeof memorySchema>;

/** No two data folders share a client id, or a test system would take the messages of the real one. */
export function recall(folder: string): Memory {
  const path = join(folder, MEMORY_FILE);
  try {
    return memorySchema.parse(JSON.parse(readFileSync(path, "utf8")));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT")
      throw new InputError(`${path} is unreadable, or is from a newer sludgetwin. Restore it, or delete it.`);
  }
  // Every broker must take an id of up to 23 letters and digits.
  const memory: Memory = { version: 1, clientId: `sludgetwin${randomBytes(6).toString("hex")}`, sparkplug: {} };
  try {
    mkdirSync(folder, { recursive: true });
    remember(folder, memory);
  } catch (error) {
    throw new InputError(`${path} cannot be written (${(error as NodeJS.ErrnoException).code}).`);
  }
  return memory;
}

export function remember(folder: string, memory: Memory): void {
  const path = join(folder, MEMORY_FILE);
  writeFileSync(`${path}.new`, JSON.stringify(memory), { flush: true });
  renameSync(`${path}.new`, path);
}

import { randomBytes } from "node:crypto";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../plant/input-error.ts";

export const MEMORY_FILE = "mqtt.json";

const memorySchema = z.object({ version: z.literal(1), clientId: z.string() });

/** What MQTT needs to go on after a restart. It is not in the store, as a process that feeds Kafka has none. */
export type Memory = z.output<typeof memorySchema>;

/** No two data folders share a client id, or a test system would take the messages of the real one. */
export function recall(folder: string): Memory {
  const path = join(folder, MEMORY_FILE);
  try {
    return memorySchema.parse(JSON.parse(readFileSync(path, "utf8")));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT")
      throw new InputError(`${path} is unreadable, or is from a newer sludgetwin. Restore it, or delete it.`);
    // Every broker must take an id of up to 23 letters and digits.
    return { version: 1, clientId: `sludgetwin${randomBytes(6).toString("hex")}` };
  }
}

export function remember(folder: string, memory: Memory): void {
  const path = join(folder, MEMORY_FILE);
  writeFileSync(`${path}.new`, JSON.stringify(memory), { flush: true });
  renameSync(`${path}.new`, path);
}

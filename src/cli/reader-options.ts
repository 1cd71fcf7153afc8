import type { Command } from "commander";
import { DateTime } from "luxon";
import type { ReadOptions } from "../ingest/files/recording.ts";

export interface ReaderFlags {
  timezone?: string;
  start?: string;
}

export function addReaderOptions(command: Command): Command {
  return command
    .option("--timezone <zone>", "zone of times that state none (default: the plant's)")
    .option("--start <time>", "the moment that times since the start count from");
}

export function readerOptionsFrom(flags: ReaderFlags, plantTimezone: string): ReadOptions {
  const timezone = flags.timezone ?? plantTimezone;
  return { timezone, start: flags.start ? DateTime.fromISO(flags.start, { zone: timezone }).toMillis() : undefined };
}

import type { IncidentSummary } from "../../dashboards/console/incident-wire.ts";
import type { LogEntry } from "../../ingest/log.ts";
import type { TwinEvent } from "../../plant/events.ts";
import type { Snapshot } from "../store/checkpoint.ts";
import type { PackedFile } from "./plant-files.ts";

/** Log entries in their order, in batches. They can be read more than once. */
export type Entries = () => AsyncIterable<LogEntry[]> | Iterable<LogEntry[]>;

/** A stretch of the log that the live twin went through with one set of files. */
export interface Leg {
  files: PackedFile;
  /** Whether the files were new at its start, so that the live twin may have had to learn again. */
  changed: boolean;
  /** Absent at the start of a plant's log, and where none was kept. */
  checkpoint?: Snapshot;
  entries: Entries;
}

/** An incident or a range of time, with all that it takes to run it again. */
export interface Episode {
  summary: IncidentSummary;
  /** Both ends are included. */
  from: number;
  to: number;
  /** What the live twin said in that time. */
  events: TwinEvent[];
  /** The entries before the first leg, for a twin that cannot start from its checkpoint to learn from. */
  runUp: Entries;
  /** At least one. The first starts before `from`. */
  legs: Leg[];
}

export async function* entriesOf(parts: Entries[]): AsyncGenerator<LogEntry[]> {
  for (const part of parts) yield* part();
}

import { setImmediate as otherWork } from "node:timers/promises";
import { deflateSync, inflateSync } from "node:zlib";
import type { LogEntry } from "../../ingest/log.ts";
import type { Sqlite } from "../../ingest/sqlite.ts";
import type { LogReader, LogRecord } from "../../ingest/stored-log.ts";

/** Few enough entries that reading or copying them holds nothing up. */
const CHUNK = 2000;

/** All of a plant's entries with offsets in (after, last]. */
interface Chunk {
  after: number;
  last: number;
}

/** Copies of the stretches of the log that incidents need. Incidents that overlap share them. */
export class KeptLog {
  private readonly sqlite: Sqlite;
  private readonly live: LogReader;

  constructor(sqlite: Sqlite, live: LogReader) {
    this.sqlite = sqlite;
    this.live = live;
  }

  /** The entries with offsets in (after, last], from the copies, and where there is none from the live log. */
  async *entries(plant: string, after: number, last: number): AsyncGenerator<LogEntry[]> {
    for await (const chunk of this.chunks(plant, after, last)) {
      const records = chunk.uncopied ?? this.copied(plant, chunk);
      yield records.filter(({ offset }) => offset > after && offset <= last).map(({ entry }) => entry);
      await otherWork();
    }
  }

  /** Copies what is missing of (after, last]. */
  async keep(plant: string, after: number, last: number, signal?: AbortSignal): Promise<void> {
    for await (const chunk of this.chunks(plant, after, last)) {
      if (!chunk.uncopied) continue;
      const records = deflateSync(JSON.stringify(chunk.uncopied));
      const sql = "INSERT INTO incident_log VALUES (?, ?, ?, ?)";
      this.sqlite.atomically(() => this.sqlite.run(sql, plant, chunk.after, chunk.last, records));
      await otherWork(undefined, { signal });
    }
  }

  private async *chunks(plant: string, after: number, last: number): AsyncIterable<Chunk & { uncopied?: LogRecord[] }> {
    const sql = "SELECT after, last FROM incident_log WHERE plant = ? AND last > ? ORDER BY last LIMIT 1";
    for (let at = after; at < last; ) {
      const next = this.sqlite.first<Chunk>(sql, plant, at);
      const chunk =
        next && next.after <= at ? next : await this.readLive(plant, at, Math.min(last, next?.after ?? last));
      if (!chunk) return;
      yield chunk;
      at = chunk.last;
    }
  }

  private async readLive(
    plant: string,
    after: number,
    last: number,
  ): Promise<(Chunk & { uncopied: LogRecord[] }) | undefined> {
    const records = await this.live.read(plant, after, CHUNK);
    if (records.length === 0) return undefined;
    const uncopied = records.filter(({ offset }) => offset <= last);
    return { after, last: Math.min(last, records[records.length - 1].offset), uncopied };
  }

  private copied(plant: string, { last }: Chunk): LogRecord[] {
    const sql = "SELECT records FROM incident_log WHERE plant = ? AND last = ?";
    const [{ records }] = this.sqlite.all<{ records: ArrayBuffer }>(sql, plant, last);
    return JSON.parse(inflateSync(records).toString());
  }
}

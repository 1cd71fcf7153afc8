import { advanceClock, type ClockState } from "../../ingest/clock.ts";
import type { Incoming } from "../../ingest/kafka/receiver.ts";
import { unpackLogRecord } from "../../ingest/kafka/records.ts";
import { isAction, isTick, type LogEntry } from "../../ingest/log.ts";
import { type Refusal, refusedReading } from "../../ingest/refusal.ts";
import type { TwinEvent } from "../../plant/events.ts";
import type { Checkpoint } from "../store/checkpoint.ts";
import type { Store } from "../store/data-folder.ts";
import { saveCheckpoint } from "../store/sqlite-results.ts";
import type { EventPlace, PlacedEvent } from "./result-records.ts";

/** Writes Kafka's records to the store, without their repeats. Its callers hold the transaction. */
export class MirrorWriter {
  private readonly store: Store;

  constructor(store: Store) {
    this.store = store;
  }

  /** The offset of a partition's first record that is not in the store. */
  next(topic: string, partition: number): number {
    const sql = "SELECT next FROM mirrored_topics WHERE topic = ? AND part = ?";
    return this.store.sqlite.first<{ next: number }>(sql, topic, partition)?.next ?? 0;
  }

  setNext(topic: string, partition: number, next: number): void {
    this.store.sqlite.run("REPLACE INTO mirrored_topics VALUES (?, ?, ?)", topic, partition, next);
  }

  /** Gives the plants whose logs may have grown, and the readings whose clock has proved to be wrong. */
  addToLog(records: Incoming[]): { plants: string[]; ahead: Refusal[] } {
    const { log, history } = this.store;
    const clocks = new Map<string, ClockState>();
    const ahead: Refusal[] = [];
    for (const { key: plant, value, offset, timestamp } of records) {
      const content = unpackLogRecord(value);
      if (!content) continue;
      if ("rejected" in content) history.count(content.rejected, timestamp);
      else {
        const clock = clocks.get(plant) ?? log.clock(plant);
        clocks.set(plant, clock);
        for (const refusal of this.append(plant, offset, content, clock)) {
          history.count(refusal, timestamp);
          ahead.push(refusal);
        }
      }
    }
    for (const [plant, clock] of clocks) log.saveClock(plant, clock);
    return { plants: [...clocks.keys()], ahead };
  }

  /** Keeps an event until its checkpoint comes, unless it is a repeat. */
  stage(plant: string, placed: PlacedEvent): void {
    if (this.hasEvent(plant, placed)) return;
    const { cause, rank, event } = placed;
    const { sqlite } = this.store;
    sqlite.run("REPLACE INTO mirrored_events VALUES (?, ?, ?)", plant, cause, rank);
    sqlite.run("INSERT INTO staged_events (plant, cause, json) VALUES (?, ?, ?)", plant, cause, JSON.stringify(event));
  }

  hasEvent(plant: string, { cause, rank }: EventPlace): boolean {
    const sql = "SELECT 1 FROM mirrored_events WHERE plant = ? AND (cause, rank) >= (?, ?)";
    return this.store.sqlite.first(sql, plant, cause, rank) !== undefined;
  }

  /** Stores a checkpoint together with the events up to it, as a twin in this process would, and gives those. */
  commit(plant: string, checkpoint: Checkpoint): TwinEvent[] {
    const { sqlite, history } = this.store;
    const covered = "FROM staged_events WHERE plant = ? AND cause < ?";
    const staged = sqlite.all<{ json: string }>(`SELECT json ${covered} ORDER BY id`, plant, checkpoint.offset);
    const events = staged.map(({ json }) => JSON.parse(json));
    history.record(plant, events);
    sqlite.run(`DELETE ${covered}`, plant, checkpoint.offset);

    // A checkpoint that is older than the stored one finds no record.
    const sql = "SELECT record, position FROM mirrored_entries WHERE plant = ? AND record < ? ORDER BY 1 DESC LIMIT 1";
    const last = sqlite.first<{ record: number; position: number }>(sql, plant, checkpoint.offset);
    if (!last) return events;
    saveCheckpoint(sqlite, plant, { ...checkpoint, offset: last.position });
    sqlite.run("DELETE FROM mirrored_entries WHERE plant = ? AND record < ?", plant, last.record);
    return events;
  }

  /** For plants whose log in Kafka counts its offsets anew. */
  forgetOffsets(isAffected: (plant: string) => boolean): void {
    const { sqlite } = this.store;
    const sql = "SELECT plant FROM mirrored_entries UNION SELECT plant FROM mirrored_events";
    for (const { plant } of sqlite.all<{ plant: string }>(sql).filter(({ plant }) => isAffected(plant))) {
      sqlite.run("DELETE FROM mirrored_entries WHERE plant = ?", plant);
      sqlite.run("DELETE FROM mirrored_events WHERE plant = ?", plant);
      sqlite.run("UPDATE staged_events SET cause = -1 WHERE plant = ?", plant);
    }
  }

  private append(plant: string, offset: number, entry: LogEntry, clock: ClockState): Refusal[] {
    const { log, sqlite } = this.store;
    // An action is filed under the stored clock.
    if (isAction(entry)) log.saveClock(plant, clock);
    if ((isTick(entry) && entry.tick <= Number(clock.now)) || !log.append(plant, entry)) return [];
    sqlite.run("REPLACE INTO mirrored_entries VALUES (?, ?, last_insert_rowid())", plant, offset);
    if (isAction(entry)) return [];
    return advanceClock(clock, entry).ahead.map((early) => refusedReading(plant, early, "clock ahead of the plant"));
  }
}

import { advanceClock, type ClockState, newClock } from "../../ingest/clock.ts";
import type { Incoming } from "../../ingest/kafka/receiver.ts";
import { unpackLogRecord } from "../../ingest/kafka/records.ts";
import { isAction, type Tick } from "../../ingest/log.ts";
import { Ticker } from "../../ingest/ticker.ts";
import type { Plant } from "../../plant/plant.ts";
import { DAY } from "../../plant/time.ts";
import { decodeIfWhole } from "../workers/resumable-twin.ts";
import type { Spool } from "./spool.ts";

interface Resident {
  plant: Plant;
  /** Of its checkpoint, when it came here. */
  savedOffset?: number;
  /** Plant time at the last record read. */
  clock: ClockState;
  ticker?: Ticker;
}

export interface ShardOptions {
  plants: Plant[];
  spool: Spool;
  /** The group's offset: no plant without a checkpoint has a record before it. */
  committed: number;
  tick(plant: string, tick: Tick): void;
}

/** The plants of one partition of the log, in the worker that has it. It spools their records and keeps their time. */
export class Shard {
  /** Kafka's offset of the next record. */
  next: number;
  private readonly options: ShardOptions;
  private readonly residents = new Map<string, Resident>();
  /** Undefined while it is not reading. */
  private end?: number;

  constructor(options: ShardOptions) {
    const { plants, spool, committed } = options;
    this.options = options;
    for (const plant of plants) {
      const checkpoint = spool.checkpoint(plant.name);
      const clock = (checkpoint && decodeIfWhole(checkpoint.state)?.twin?.align?.clock) ?? newClock();
      this.residents.set(plant.name, { plant, savedOffset: checkpoint?.offset, clock });
    }
    const starts = [...this.residents.values()].map(({ savedOffset }) => savedOffset ?? committed);
    this.next = starts.length > 0 ? Math.min(...starts) : committed;
  }

  get plants(): string[] {
    return [...this.residents.keys()];
  }

  /** Kafka's offset of the first record that a new owner would need. */
  get needed(): number {
    const unsaved = this.plants.flatMap((plant) => this.options.spool.firstUnsaved(plant) ?? []);
    return Math.min(this.next, ...unsaved.map((offset) => offset - 1));
  }

  /** Silence counts only once the log has been read up to `end`. */
  resume(end: number): void {
    this.end = end;
    this.startTickers();
  }

  pause(): void {
    this.end = undefined;
    for (const resident of this.residents.values()) {
      resident.ticker?.stop();
      resident.ticker = undefined;
    }
  }

  /** Gives the plants whose logs have grown. */
  take(records: Incoming[]): Set<string> {
    const entries = records.flatMap(({ key, value, offset }) => {
      const resident = this.residents.get(key);
      if (!resident || offset < Math.max(this.next, resident.savedOffset ?? 0)) return [];
      const entry = unpackLogRecord(value);
      return entry && !("rejected" in entry) ? { plant: key, offset: offset + 1, entry, resident } : [];
    });
    this.options.spool.append(entries);
    this.next = Math.max(this.next, records[records.length - 1].offset + 1);
    for (const { entry, resident } of entries) if (!isAction(entry)) advanceClock(resident.clock, entry);
    for (const { ticker, clock } of new Set(entries.map(({ resident }) => resident))) ticker?.follow(clock);
    this.startTickers();
    return new Set(entries.map(({ plant }) => plant));
  }

  private startTickers(): void {
    if (this.end === undefined || this.next < this.end) return;
    for (const resident of this.residents.values()) {
      if (resident.ticker) continue;
      const { plant, clock } = resident;
      resident.ticker = new Ticker(Math.round(plant.wait * DAY), (tick) => {
        if (tick.tick > Number(clock.now)) this.options.tick(plant.name, tick);
      });
      resident.ticker.start(clock);
    }
  }
}

import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { isAction, type LogEntry, timeOf } from "../../ingest/log.ts";
import type { LogReader } from "../../ingest/stored-log.ts";
import type { TwinEvent } from "../../plant/events.ts";
import type { Plant } from "../../plant/plant.ts";
import { MINUTE, SECOND } from "../../plant/time.ts";
import type { Results } from "../store/checkpoint.ts";
import type { TwinThread } from "./twin-thread.ts";

const BATCH = 500;
const LONGEST_RETRY = 5 * MINUTE;

export interface FollowerOptions {
  plant: Plant;
  /** Where the twin runs. It may be another after a failure. */
  thread(): Pick<TwinThread, "open" | "advance">;
  reader: LogReader;
  results: Results;
  /** After each batch, with its events, which are stored by then. */
  advanced(entries: LogEntry[], events: TwinEvent[]): void;
  failed(error: unknown): void;
  /** How long a twin waits after a failure, in milliseconds. It doubles with each that follows. */
  firstRetry?: number;
  log: Logger;
}

/** Takes one plant's twin along its log, a batch at a time, so that a backlog stays on disk. */
export class LogFollower {
  private readonly options: FollowerOptions;
  private readonly stopping = new AbortController();
  /** Undefined while the twin has to be opened from its checkpoint. */
  private offset?: number;
  /** While the twin rests: how far the log has been searched for a reason to wake it. */
  private rest?: { until: number; searched: number };
  private behind = false;
  private following?: Promise<void>;
  private failuresInARow = 0;

  constructor(options: FollowerOptions) {
    this.options = options;
  }

  get isBehind(): boolean {
    return this.following !== undefined;
  }

  async open(): Promise<number> {
    const { plant, thread, results, log } = this.options;
    const checkpoint = await results.checkpoint(plant.name);
    const beginning = await thread().open(plant, checkpoint);
    if (beginning === "carried over")
      log.warn("The plant file, its model or sludgetwin has changed. Open alerts are kept, and the twin learns again.");
    if (beginning === "damaged") log.error("The checkpoint is damaged. History is kept, and the twin starts afresh.");
    this.offset = checkpoint?.offset ?? 0;
    return this.offset;
  }

  /** Says that the log may have grown. */
  wake(): void {
    this.behind = true;
    if (!this.stopping.signal.aborted) this.following ??= this.catchUp();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.following;
  }

  private async catchUp(): Promise<void> {
    while (this.behind && !this.stopping.signal.aborted) {
      this.behind = false;
      await (this.rest ? this.searchOn(this.rest) : this.takeBatch()).catch((error) => this.recover(error));
    }
    this.following = undefined;
  }

  private async takeBatch(): Promise<void> {
    const { plant, thread, reader, results, advanced } = this.options;
    const records = await reader.read(plant.name, this.offset ?? (await this.open()), BATCH);
    if (records.length === 0) return;
    const batch = records.map(({ entry }) => entry);
    const { taken, events, causes, snapshot, restsUntil } = await thread().advance(plant, batch);
    const { offset } = records[taken - 1];
    if (snapshot) {
      const offsets = causes.map((cause) => records[cause].offset);
      await results.commit(plant.name, events, { ...snapshot, offset }, offsets);
      this.failuresInARow = 0;
    }
    this.offset = offset;
    if (restsUntil !== undefined) this.rest = { until: restsUntil, searched: offset };
    this.behind = true;
    advanced(batch.slice(0, taken), events);
  }

  private async searchOn(rest: { until: number; searched: number }): Promise<void> {
    const records = await this.options.reader.read(this.options.plant.name, rest.searched, BATCH);
    rest.searched = records.at(-1)?.offset ?? rest.searched;
    if (records.some(({ entry }) => isAction(entry) || timeOf(entry) > rest.until)) this.rest = undefined;
    if (!this.rest || records.length === BATCH) this.behind = true;
  }

  /** The twin may be ahead of what was stored, so it goes back to its checkpoint. */
  private async recover(error: unknown): Promise<void> {
    const { signal } = this.stopping;
    if (signal.aborted) return;
    const delay = Math.min((this.options.firstRetry ?? SECOND) * 2 ** this.failuresInARow++, LONGEST_RETRY);
    const message = `The twin failed, and starts from its checkpoint in ${delay / SECOND} s. Readings are still stored.`;
    this.options.log.error({ err: error }, message);
    this.options.failed(error);
    this.offset = this.rest = undefined;
    this.behind = true;
    await sleep(delay, undefined, { signal }).catch(() => {});
  }
}

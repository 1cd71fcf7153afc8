import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import type { LogReader } from "../../ingest/stored-log.ts";
import type { TwinEvent } from "../../plant/events.ts";
import type { Plant } from "../../plant/plant.ts";
import { MINUTE, SECOND } from "../../plant/time.ts";
import type { Results } from "../store/checkpoint.ts";
import type { TwinThread } from "./twin-thread.ts";

const BATCH = 500;
const RETRY = { first: SECOND, longest: 5 * MINUTE };

export interface FollowerOptions {
  plant: Plant;
  thread: Pick<TwinThread, "open" | "advance">;
  reader: LogReader;
  results: Results;
  publish(event: TwinEvent): void;
  log: Logger;
}

/** Takes one plant's twin along its log, a batch at a time, so that a backlog stays on disk. */
export class LogFollower {
  private readonly options: FollowerOptions;
  private readonly stopping = new AbortController();
  /** Undefined while the twin has to be opened from its checkpoint. */
  private offset?: number;
  private behind = false;
  private following?: Promise<void>;
  private retryAfter = RETRY.first;

  constructor(options: FollowerOptions) {
    this.options = options;
  }

  async open(): Promise<number> {
    const { plant, thread, results, log } = this.options;
    const checkpoint = await results.checkpoint(plant.name);
    if ((await thread.open(plant, checkpoint)) === "carried over")
      log.warn("The plant file, its model or sludgetwin has changed. Open alerts are kept, and the twin learns again.");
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
      await this.takeBatch().catch((error) => this.recover(error));
    }
    this.following = undefined;
  }

  private async takeBatch(): Promise<void> {
    const { plant, thread, reader, results, publish } = this.options;
    const records = await reader.read(plant.name, this.offset ?? (await this.open()), BATCH);
    if (records.length === 0) return;
    const batch = records.map(({ entry }) => entry);
    const { taken, events, snapshot } = await thread.advance(plant, batch);
    const { offset } = records[taken - 1];
    if (snapshot) {
      await results.commit(plant.name, events, { ...snapshot, offset });
      this.retryAfter = RETRY.first;
    }
    this.offset = offset;
    this.behind = true;
    for (const event of events) publish(event);
  }

  /** The twin may be ahead of what was stored, so it goes back to its checkpoint. */
  private async recover(error: unknown): Promise<void> {
    const { signal } = this.stopping;
    if (signal.aborted) return;
    const message = `The twin failed, and starts from its checkpoint in ${this.retryAfter / SECOND} s. Readings are still stored.`;
    this.options.log.error({ err: error }, message);
    this.offset = undefined;
    this.behind = true;
    await sleep(this.retryAfter, undefined, { signal }).catch(() => {});
    this.retryAfter = Math.min(2 * this.retryAfter, RETRY.longest);
  }
}

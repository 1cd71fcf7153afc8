import { availableParallelism } from "node:os";
import type { Logger } from "pino";
import type { Registry } from "prom-client";
import { type Observable, Subject } from "rxjs";
import type { LogReader } from "../../ingest/stored-log.ts";
import type { TwinEvent } from "../../plant/events.ts";
import type { Plant } from "../../plant/plant.ts";
import type { Results } from "../store/checkpoint.ts";
import { type FollowerOptions, LogFollower } from "./log-follower.ts";
import { TwinMetrics } from "./twin-metrics.ts";
import { ThreadLost, type ThreadSettings, TwinThread } from "./twin-thread.ts";

const MAX_THREADS = 4;

export interface PlantEvent {
  plant: string;
  event: TwinEvent;
}

export interface FleetOptions extends Pick<FollowerOptions, "firstRetry"> {
  reader: LogReader;
  results: Results;
  metrics: Registry;
  log: Logger;
  threads?: ThreadSettings;
}

interface Member {
  plant: Plant;
  thread: TwinThread;
  follower: LogFollower;
}

/** Plants' twins, shared out over a few threads. A plant stays on one. */
export class Fleet {
  private readonly options: FleetOptions;
  private readonly threads: TwinThread[];
  /** For plants that have brought a thread down, so that they cannot do it to the sound ones again. */
  private readonly quarantine: TwinThread;
  private readonly members = new Map<string, Member>();
  private readonly metrics: TwinMetrics;
  private readonly stored = new Subject<PlantEvent>();

  /** Each event, once it is stored. */
  readonly events: Observable<PlantEvent> = this.stored;

  constructor(options: FleetOptions) {
    this.options = options;
    const length = Math.min(availableParallelism(), MAX_THREADS);
    this.threads = Array.from({ length }, () => new TwinThread(options.threads));
    this.quarantine = new TwinThread(options.threads);
    const countBehind = (): number => [...this.members.values()].filter(({ follower }) => follower.isBehind).length;
    this.metrics = new TwinMetrics(options.metrics, countBehind);
  }

  add(plant: Plant): void {
    const { reader, results, firstRetry, log } = this.options;
    const { name } = plant;
    const follower = new LogFollower({
      plant,
      thread: () => member.thread,
      reader,
      results,
      firstRetry,
      advanced: (entries, events) => {
        this.metrics.advanced(name, entries.length, events);
        for (const event of events) this.stored.next({ plant: name, event });
      },
      failed: (error) => {
        this.metrics.failed(name);
        if (error instanceof ThreadLost) member.thread = this.quarantine;
      },
      log: log.child({ plant: name }),
    });
    const loads = this.threads.map((thread) => this.membersOn(thread).length);
    const member: Member = { plant, follower, thread: this.threads[loads.indexOf(Math.min(...loads))] };
    this.members.set(name, member);
    this.metrics.added(name);
  }

  async remove(name: string): Promise<void> {
    const member = this.members.get(name);
    if (!member) return;
    await member.follower.stop();
    member.thread.close(member.plant);
    this.members.delete(name);
    this.metrics.removed(name);
  }

  /** Opens each twin now, and not at its first batch. Rejects for a faulty plant, or a checkpoint that is too new. */
  async open(): Promise<void> {
    // One at a time on each thread, or all checkpoints would be in memory at once.
    const openAll = async (thread: TwinThread): Promise<void> => {
      for (const { follower } of this.membersOn(thread)) await follower.open();
    };
    await Promise.all(this.threads.map(openAll));
  }

  /** Says that a plant's log may have grown. */
  wake(name: string): void {
    this.members.get(name)?.follower.wake();
  }

  async stop(): Promise<void> {
    const followers = [...this.members.values()].map(({ follower }) => follower);
    await Promise.all([...followers, ...this.threads, this.quarantine].map((part) => part.stop()));
    this.stored.complete();
  }

  private membersOn(thread: TwinThread): Member[] {
    return [...this.members.values()].filter((member) => member.thread === thread);
  }
}

import { availableParallelism } from "node:os";
import type { Logger } from "pino";
import { type Observable, Subject } from "rxjs";
import type { LogReader } from "../../ingest/stored-log.ts";
import type { TwinEvent } from "../../plant/events.ts";
import type { Plant } from "../../plant/plant.ts";
import type { Results } from "../store/checkpoint.ts";
import { LogFollower } from "./log-follower.ts";
import { TwinThread } from "./twin-thread.ts";

const MAX_THREADS = 4;

export interface PlantEvent {
  plant: string;
  event: TwinEvent;
}

/** Every plant's twin, shared out over a few threads. A plant stays on one. */
export class Fleet {
  private readonly threads: TwinThread[];
  private readonly followers = new Map<string, LogFollower>();
  private readonly stored = new Subject<PlantEvent>();

  /** Each event, once it is stored. */
  readonly events: Observable<PlantEvent> = this.stored;

  constructor(options: { plants: Plant[]; reader: LogReader; results: Results; log: Logger }) {
    const { plants, reader, results, log } = options;
    const length = Math.min(plants.length, availableParallelism(), MAX_THREADS);
    this.threads = Array.from({ length }, () => new TwinThread());
    for (const [i, plant] of plants.entries()) {
      const follower = new LogFollower({
        plant,
        thread: this.threads[i % length],
        reader,
        results,
        publish: (event) => this.stored.next({ plant: plant.name, event }),
        log: log.child({ plant: plant.name }),
      });
      this.followers.set(plant.name, follower);
    }
  }

  /** Rejects for a faulty plant, or for a checkpoint that is too new. */
  async open(): Promise<void> {
    await Promise.all([...this.followers.values()].map((follower) => follower.open()));
  }

  /** Works off what the logs hold already, and then follows each plant that `appended` names. */
  follow(appended: Observable<string>): void {
    appended.subscribe((plant) => this.followers.get(plant)?.wake());
    for (const follower of this.followers.values()) follower.wake();
  }

  async stop(): Promise<void> {
    await Promise.all([...this.followers.values(), ...this.threads].map((part) => part.stop()));
    this.stored.complete();
  }
}

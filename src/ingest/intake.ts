import type { Logger } from "pino";
import { type Observable, Subject } from "rxjs";
import type { Action } from "../plant/action.ts";
import type { Plant } from "../plant/plant.ts";
import { DAY } from "../plant/time.ts";
import { type Done, GroupCommit } from "./group-commit.ts";
import { type Item, LogDraft, Repeat } from "./log-draft.ts";
import { type Refusal, type RefusalCounter, refusalReporter } from "./refusal.ts";
import type { LogWriter } from "./stored-log.ts";
import { Ticker } from "./ticker.ts";
import type { Arrival } from "./topics.ts";

export interface IntakeOptions {
  plants: Plant[];
  writer: LogWriter;
  refusals: RefusalCounter;
  log: Logger;
}

/** Writes readings and ticks to the plants' logs, and counts what it turns away, whatever the transport. */
export class Intake {
  private readonly options: IntakeOptions;
  private readonly group = new GroupCommit<Item>((items) => this.commit(items));
  private readonly tickers = new Map<string, Ticker>();
  private readonly lastStamps = new Map<string, number>();
  private readonly report: (refusal: Refusal) => void;
  private readonly commits = new Subject<string>();
  private failing = false;

  /** Names a plant whose log may have grown. */
  readonly appended: Observable<string> = this.commits;

  constructor(options: IntakeOptions) {
    this.options = options;
    this.report = refusalReporter(options.log);
  }

  /** False from a failed write until the next good one. */
  get storing(): boolean {
    return !this.failing;
  }

  start(): void {
    for (const { name: plant, wait } of this.options.plants) {
      const ticker = new Ticker(Math.round(wait * DAY), (tick) => this.group.add({ plant, ...tick }));
      this.tickers.set(plant, ticker);
      ticker.start(this.options.writer.clock(plant));
    }
  }

  /** Calls `done` once the message is stored or counted on disk, or with the error that prevented that. */
  take(message: Arrival | Refusal, done: Done): void {
    this.group.add(message, done);
  }

  /** Resolves once the action is in the plant's log. */
  act(plant: string, action: Action): Promise<void> {
    return new Promise((resolve, reject) =>
      this.group.add({ plant, action }, (error) => (error ? reject(error) : resolve())),
    );
  }

  stop(): void {
    this.group.flush();
    for (const ticker of this.tickers.values()) ticker.stop();
    this.commits.complete();
  }

  private commit(items: Item[]): void {
    const { log } = this.options;
    try {
      const { clocks, refused } = this.write(items, true);
      if (this.failing) log.info("Readings are being stored again.");
      this.failing = false;
      refused.forEach(this.report);
      for (const [plant, clock] of clocks) {
        this.tickers.get(plant)?.follow(clock);
        this.commits.next(plant);
      }
    } catch (error) {
      if (!this.failing)
        log.error({ err: error }, "Readings cannot be stored, so none is acknowledged. Check the disk.");
      this.failing = true;
      throw error;
    }
  }

  private write(items: Item[], inBulk: boolean): LogDraft {
    const { writer, refusals } = this.options;
    const draft = new LogDraft(writer, this.lastStamps, inBulk);
    try {
      writer.atomically(() => {
        draft.write(items);
        for (const refusal of draft.refused) refusals.count(refusal, Date.now());
      });
    } catch (error) {
      if (error instanceof Repeat) return this.write(items, false);
      throw error;
    }
    for (const [key, time] of draft.stamps) this.lastStamps.set(key, time);
    return draft;
  }
}

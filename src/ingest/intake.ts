import type { Logger } from "pino";
import { type Observable, Subject } from "rxjs";
import type { Action } from "../plant/action.ts";
import type { Plant } from "../plant/plant.ts";
import type { Reading } from "../plant/reading.ts";
import { DAY, isoTime, MINUTE } from "../plant/time.ts";
import { advanceClock, type ClockState } from "./clock.ts";
import { type Done, GroupCommit } from "./group-commit.ts";
import type { Tick } from "./log.ts";
import { type Reason, type Refusal, type RefusalCounter, refusalReporter } from "./refusal.ts";
import type { LogWriter } from "./stored-log.ts";
import { Ticker } from "./ticker.ts";
import type { Arrival } from "./topics.ts";

/** A time further ahead than this, of both the wall clock and plant time, is not stored. */
const MAX_AHEAD = DAY;

type Item = Arrival | Refusal | (Tick & { plant: string }) | { plant: string; action: Action };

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
    const { writer, log } = this.options;
    try {
      const { clocks, refused } = writer.atomically(() => this.write(items));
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

  /** The clocks are read and saved inside the transaction, so that they never differ from the log. */
  private write(items: Item[]): { clocks: Map<string, ClockState>; refused: Refusal[] } {
    const { writer, refusals } = this.options;
    const clocks = new Map<string, ClockState>();
    const refused = items.flatMap((item) => {
      if ("reason" in item) return item;
      const clock = clocks.get(item.plant) ?? writer.clock(item.plant);
      clocks.set(item.plant, clock);
      if ("action" in item) {
        writer.append(item.plant, item.action);
        return [];
      }
      return "tick" in item ? this.writeTick(item.plant, item.tick, clock) : this.writeReading(item, clock);
    });
    for (const [plant, clock] of clocks) writer.saveClock(plant, clock);
    for (const refusal of refused) refusals.count(refusal, Date.now());
    return { clocks, refused };
  }

  private writeTick(plant: string, tick: number, clock: ClockState): Refusal[] {
    if (tick > Number(clock.now) && this.options.writer.append(plant, { tick })) advanceClock(clock, { tick });
    return [];
  }

  private writeReading({ plant, sensor, time, value, quality }: Arrival, clock: ClockState): Refusal[] {
    const reading = { sensor, time: time ?? this.stamp(plant, sensor), value, quality };
    if (reading.time > Math.max(Date.now(), clock.now ?? 0) + MAX_AHEAD)
      return [refusalOf(plant, reading, "time far in the future")];
    if (!this.options.writer.append(plant, reading)) return [];
    return advanceClock(clock, reading).ahead.map((early) => refusalOf(plant, early, "clock ahead of the plant"));
  }

  /** The wall time, moved on until the sensor has no reading at it: two equal numbers are two readings. */
  private stamp(plant: string, sensor: string): number {
    const key = `${plant}\n${sensor}`;
    const now = Date.now();
    const next = (this.lastStamps.get(key) ?? 0) + 1;
    // A long way ahead means that the computer's clock was set back.
    let time = next > now && next < now + MINUTE ? next : now;
    while (this.options.writer.hasReading(plant, sensor, time)) time++;
    this.lastStamps.set(key, time);
    return time;
  }
}

function refusalOf(plant: string, { sensor, time, value }: Reading, reason: Reason): Refusal {
  return { plant, sensor, reason, example: `${value} at ${isoTime(time)}` };
}

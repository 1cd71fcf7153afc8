import type { Action } from "../plant/action.ts";
import { isFarAhead, nextStamp } from "./arrival-time.ts";
import { advanceClock, type ClockState } from "./clock.ts";
import type { Tick } from "./log.ts";
import { type Refusal, refusedReading } from "./refusal.ts";
import type { LogWriter, PlantReading } from "./stored-log.ts";
import type { Arrival } from "./topics.ts";

export type Item = Arrival | Refusal | (Tick & { plant: string }) | { plant: string; action: Action };

/** A draft in bulk held a reading that was stored already. */
export class Repeat extends Error {}

/** One transaction's additions to the logs. The clocks are read and saved inside it, so they never differ from the log. */
export class LogDraft {
  readonly clocks = new Map<string, ClockState>();
  readonly refused: Refusal[] = [];
  /** The newest time given to each sensor's readings that came without one. */
  readonly stamps = new Map<string, number>();
  private readonly writer: LogWriter;
  private readonly earlierStamps: ReadonlyMap<string, number>;
  private readonly bulk?: PlantReading[];
  private readonly now = Date.now();

  /** In bulk is faster, but takes every reading for new, and throws Repeat where one is not. */
  constructor(writer: LogWriter, earlierStamps: ReadonlyMap<string, number>, inBulk: boolean) {
    this.writer = writer;
    this.earlierStamps = earlierStamps;
    this.bulk = inBulk ? [] : undefined;
  }

  write(items: Item[]): void {
    for (const item of items) {
      if ("reason" in item) this.refused.push(item);
      else if ("sensor" in item) this.writeReading(item, this.clockOf(item.plant));
      else {
        const clock = this.clockOf(item.plant);
        this.flush();
        if ("action" in item) this.writer.append(item.plant, item.action);
        else if (item.tick > Number(clock.now) && this.writer.append(item.plant, { tick: item.tick }))
          advanceClock(clock, { tick: item.tick });
      }
    }
    this.flush();
    for (const [plant, clock] of this.clocks) this.writer.saveClock(plant, clock);
  }

  private clockOf(plant: string): ClockState {
    const clock = this.clocks.get(plant) ?? this.writer.clock(plant);
    this.clocks.set(plant, clock);
    return clock;
  }

  private flush(): void {
    const readings = this.bulk?.splice(0) ?? [];
    if (this.writer.appendAll(readings) < readings.length) throw new Repeat();
  }

  private writeReading({ plant, sensor, time, value, quality }: Arrival, clock: ClockState): void {
    const reading = { sensor, time: time ?? this.stamp(plant, sensor, clock), value, quality };
    if (isFarAhead(reading, clock, this.now))
      this.refused.push(refusedReading(plant, reading, "time far in the future"));
    else if (this.bulk ? this.bulk.push({ plant, reading }) : this.writer.append(plant, reading))
      for (const early of advanceClock(clock, reading).ahead)
        this.refused.push(refusedReading(plant, early, "clock ahead of the plant"));
  }

  /** A time at which the sensor has no reading yet. */
  private stamp(plant: string, sensor: string, clock: ClockState): number {
    const key = `${plant}\n${sensor}`;
    let time = nextStamp(this.now, this.stamps.get(key) ?? this.earlierStamps.get(key));
    if (!this.bulk || time <= clock.lastHeard[sensor]) {
      this.flush();
      while (this.writer.hasReading(plant, sensor, time)) time++;
    }
    this.stamps.set(key, time);
    return time;
  }
}

import type { Action } from "../plant/action.ts";
import type { Reading } from "../plant/reading.ts";
import { DAY, isoTime, MINUTE } from "../plant/time.ts";
import { advanceClock, type ClockState } from "./clock.ts";
import type { Tick } from "./log.ts";
import type { Reason, Refusal } from "./refusal.ts";
import type { LogWriter, PlantReading } from "./stored-log.ts";
import type { Arrival } from "./topics.ts";

/** A time further ahead than this, of both the wall clock and plant time, is not stored. */
const MAX_AHEAD = DAY;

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
    if (reading.time > Math.max(this.now, clock.now ?? 0) + MAX_AHEAD)
      this.refuse(plant, reading, "time far in the future");
    else if (this.bulk ? this.bulk.push({ plant, reading }) : this.writer.append(plant, reading))
      for (const early of advanceClock(clock, reading).ahead) this.refuse(plant, early, "clock ahead of the plant");
  }

  /** The wall time, moved on until the sensor has no reading at it: two equal numbers are two readings. */
  private stamp(plant: string, sensor: string, clock: ClockState): number {
    const key = `${plant}\n${sensor}`;
    const next = (this.stamps.get(key) ?? this.earlierStamps.get(key) ?? 0) + 1;
    // A long way ahead means that the computer's clock was set back.
    let time = next > this.now && next < this.now + MINUTE ? next : this.now;
    if (!this.bulk || time <= clock.lastHeard[sensor]) {
      this.flush();
      while (this.writer.hasReading(plant, sensor, time)) time++;
    }
    this.stamps.set(key, time);
    return time;
  }

  private refuse(plant: string, { sensor, time, value }: Reading, reason: Reason): void {
    this.refused.push({ plant, sensor, reason, example: `${value} at ${isoTime(time)}` });
  }
}

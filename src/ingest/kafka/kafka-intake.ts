import type { Logger } from "pino";
import type { Action } from "../../plant/action.ts";
import { DAY, isoTime, MINUTE } from "../../plant/time.ts";
import { advanceClock, type ClockState } from "../clock.ts";
import type { Done } from "../group-commit.ts";
import { type Refusal, refusalReporter } from "../refusal.ts";
import type { Arrival } from "../topics.ts";
import { packLogRecord } from "./records.ts";
import type { Sender } from "./sender.ts";

/** A time further ahead than this, of both the wall clock and plant time, is not stored. */
const MAX_AHEAD = DAY;

/**
 * Writes readings, actions and what it turns away to the log in Kafka. Any number of processes may do so, and so none
 * knows the whole log: its readers drop the repeats, and the worker that has a plant adds the ticks.
 */
export class KafkaIntake {
  private readonly sender: Sender;
  private readonly storedClock: (plant: string) => ClockState;
  private readonly report: (refusal: Refusal) => void;
  /** Plant time as far as this process has seen it. */
  private readonly clocks = new Map<string, ClockState>();
  private readonly lastStamps = new Map<string, number>();

  constructor(sender: Sender, storedClock: (plant: string) => ClockState, log: Logger) {
    this.sender = sender;
    this.storedClock = storedClock;
    this.report = refusalReporter(log);
  }

  /** Calls `done` once Kafka has the message. During an outage it waits, up to the sender's limit. */
  take(message: Arrival | Refusal, done: Done): void {
    if ("reason" in message) {
      this.report(message);
      this.sender.send({ topic: "log", plant: message.plant ?? "", value: packLogRecord({ rejected: message }) }, done);
      return;
    }
    const { plant, sensor, value, quality } = message;
    const reading = { sensor, time: message.time ?? this.stamp(plant, sensor), value, quality };
    const clock = this.clocks.get(plant) ?? this.storedClock(plant);
    this.clocks.set(plant, clock);
    if (reading.time > Math.max(Date.now(), clock.now ?? 0) + MAX_AHEAD) {
      const example = `${value} at ${isoTime(reading.time)}`;
      this.take({ plant, sensor, reason: "time far in the future", example }, done);
      return;
    }
    advanceClock(clock, reading);
    this.sender.send({ topic: "log", plant, value: packLogRecord(reading) }, done);
  }

  /** An operator is told of an outage at once, and the action is never written twice. */
  act(plant: string, action: Action): Promise<void> {
    return this.sender.sent({ topic: "log", plant, value: packLogRecord(action), once: true });
  }

  /** The wall time, moved on past the sensor's last: two equal numbers are two readings. */
  private stamp(plant: string, sensor: string): number {
    const key = `${plant}\n${sensor}`;
    const now = Date.now();
    const next = (this.lastStamps.get(key) ?? 0) + 1;
    // A long way ahead means that the computer's clock was set back.
    const time = next > now && next < now + MINUTE ? next : now;
    this.lastStamps.set(key, time);
    return time;
  }
}

import type { Logger } from "pino";
import type { Action } from "../../plant/action.ts";
import { isFarAhead, nextStamp } from "../arrival-time.ts";
import { advanceClock, type ClockState } from "../clock.ts";
import type { Done } from "../group-commit.ts";
import { type Refusal, refusalReporter, refusedReading } from "../refusal.ts";
import type { Arrival } from "../topics.ts";
import { packLogRecord } from "./records.ts";
import type { Sender } from "./sender.ts";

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
    if (isFarAhead(reading, clock, Date.now())) {
      this.take(refusedReading(plant, reading, "time far in the future"), done);
      return;
    }
    advanceClock(clock, reading);
    this.sender.send({ topic: "log", plant, value: packLogRecord(reading) }, done);
  }

  /** An operator is told of an outage at once, and the action is never written twice. */
  act(plant: string, action: Action): Promise<void> {
    return this.sender.sent({ topic: "log", plant, value: packLogRecord(action), once: true });
  }

  private stamp(plant: string, sensor: string): number {
    const key = `${plant}\n${sensor}`;
    const time = nextStamp(Date.now(), this.lastStamps.get(key));
    this.lastStamps.set(key, time);
    return time;
  }
}

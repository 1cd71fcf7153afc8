import type { Logger } from "pino";
import { SECOND } from "../../plant/time.ts";
import type { Done } from "../group-commit.ts";
import type { Intake } from "../intake.ts";
import type { Refusal } from "../refusal.ts";
import type { Arrival, Topics } from "../topics.ts";
import type { Receive } from "./link.ts";
import { type Memory, recall, remember } from "./memory.ts";
import type { MqttMetrics } from "./metrics.ts";

export interface ReceptionOptions {
  topics: Topics;
  intake: Pick<Intake, "take">;
  metrics: MqttMetrics;
  dataFolder: string;
  log: Logger;
}

/** How long a Sparkplug node has, from our connecting, to show that it is alive. */
const ROLL_CALL = 60 * SECOND;

/** Hands what MQTT messages hold to the intake, from whichever broker they come. */
export class Reception {
  private readonly options: ReceptionOptions;
  private readonly memory: Memory;
  private rememberedRevision = 0;
  private rollCall?: NodeJS.Timeout;

  constructor(options: ReceptionOptions) {
    this.options = options;
    this.memory = recall(options.dataFolder);
    options.topics.sparkplug.restore(this.memory.sparkplug);
  }

  get clientId(): string {
    return this.memory.clientId;
  }

  readonly receive: Receive = (message, done) => {
    const { topics, metrics } = this.options;
    const found = topics.decode(message);
    metrics.waiting++;
    this.store(found, (error) => {
      metrics.waiting--;
      metrics.count(found, error);
      if (!error && topics.sparkplug.revision !== this.rememberedRevision) this.rememberBirths();
      done(error);
    });
  };

  connected(): void {
    const { topics, metrics } = this.options;
    metrics.connected = true;
    topics.sparkplug.connected();
    this.rollCall = setTimeout(() => this.store(topics.sparkplug.absent(), () => {}), ROLL_CALL).unref();
  }

  disconnected(): void {
    this.stop();
    this.store(this.options.topics.sparkplug.disconnected(), () => {});
  }

  stop(): void {
    this.options.metrics.connected = false;
    clearTimeout(this.rollCall);
  }

  /** A message is done when all that it held is, and has failed if any of that has. */
  private store(found: (Arrival | Refusal)[], done: Done): void {
    let left = found.length;
    let failure: Error | undefined;
    const each: Done = (error) => {
      failure ??= error;
      if (--left === 0) done(failure);
    };
    if (left === 0) done();
    for (const item of found) this.options.intake.take(item, each);
  }

  private rememberBirths(): void {
    const { topics, dataFolder, log } = this.options;
    this.rememberedRevision = topics.sparkplug.revision;
    try {
      remember(dataFolder, { ...this.memory, sparkplug: topics.sparkplug.memory });
    } catch (error) {
      log.warn({ err: error }, "Sparkplug's births cannot be saved. After a restart the nodes must send them again.");
    }
  }
}

import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import kafkajs, { type Producer } from "kafkajs";
import type { Logger } from "pino";
import { SECOND } from "../../plant/time.ts";
import type { Done } from "../group-commit.ts";
import { type Cluster, hangUp, type Topic } from "./cluster.ts";
import { Outage, rootOf } from "./faults.ts";

export const MAX_WAITING_RECORDS = 100_000;
/** Half of what a broker takes by default. A larger record goes alone. */
const REQUEST_BYTES = 2 ** 19;
const RECORD_OVERHEAD = 32;
const RETRY = SECOND / 2;
const LAST_CHANCE = 5 * SECOND;

export interface Outgoing {
  topic: Topic;
  plant: string;
  value: Buffer;
  /** Fails at the first fault, where other records wait for Kafka to return, and may then be written twice. */
  once?: boolean;
}

type Waiting = Outgoing & { done: Done };

/** Writes records to all in-sync replicas. One request is under way at a time, so that retries keep the order. */
export class Sender {
  private readonly cluster: Cluster;
  private readonly outage: Outage;
  private queue: Waiting[] = [];
  private producer?: Producer;
  private sending?: Promise<void>;
  private stopped = false;

  constructor(cluster: Cluster, log: Logger, job: string) {
    this.cluster = cluster;
    this.outage = new Outage(log, job);
  }

  get healthy(): boolean {
    return !this.outage.lasts;
  }

  get waiting(): number {
    return this.queue.length;
  }

  send(record: Outgoing, done: Done): void {
    if (this.stopped || this.queue.length >= MAX_WAITING_RECORDS || (record.once && this.outage.lasts))
      queueMicrotask(() => done(new Error("Kafka is not taking records.")));
    else {
      this.queue.push({ ...record, done });
      this.sending ??= this.sendAll();
    }
  }

  async sent(record: Outgoing): Promise<void> {
    await new Promise<void>((resolve, reject) => this.send(record, (error) => (error ? reject(error) : resolve())));
  }

  async stop(): Promise<void> {
    if (this.healthy) await Promise.race([this.sending, sleep(LAST_CHANCE, undefined, { ref: false })]);
    this.stopped = true;
    this.fail(() => true, new Error("The service has stopped."));
    if (this.producer) await hangUp(this.producer);
  }

  private async sendAll(): Promise<void> {
    // What comes in this turn of the event loop shares the request.
    await nextTurn();
    while (!this.stopped && (this.queue.length > 0 || this.outage.lasts))
      await this.sendSome().catch((error) => this.recover(error));
    this.sending = undefined;
  }

  private async sendSome(): Promise<void> {
    const producer = this.producer ?? (await this.connect());
    let bytes = 0;
    const end = this.queue.findIndex(({ plant, value }) => {
      bytes += plant.length + value.length + RECORD_OVERHEAD;
      return bytes > REQUEST_BYTES;
    });
    const records = this.queue.slice(0, end < 0 ? undefined : Math.max(end, 1));
    const topicMessages = [...new Set(records.map(({ topic }) => topic))].map((topic) => ({
      topic: this.cluster.nameOf(topic),
      messages: records.filter((record) => record.topic === topic).map(({ plant, value }) => ({ key: plant, value })),
    }));
    try {
      if (records.length > 0) await producer.sendBatch({ topicMessages, acks: -1 });
    } catch (error) {
      if (records.length > 1 || rootOf(error).type !== "MESSAGE_TOO_LARGE") throw error;
      const [{ topic, value }] = records;
      const message = `A record has ${value.length} bytes. Raise max.message.bytes of ${this.cluster.nameOf(topic)}.`;
      return this.fail((record) => record === records[0], new Error(message));
    }
    this.outage.end();
    for (const { done } of this.queue.splice(0, records.length)) done();
  }

  private async connect(): Promise<Producer> {
    await this.cluster.prepare();
    const createPartitioner = kafkajs.Partitioners.DefaultPartitioner;
    this.producer = this.cluster.client.producer({
      createPartitioner,
      allowAutoTopicCreation: false,
      retry: { retries: 0 },
    });
    await this.producer.connect();
    return this.producer;
  }

  private async recover(error: unknown): Promise<void> {
    if (this.stopped) return;
    this.outage.note(error);
    this.fail(({ once }) => once === true, new Error("Kafka is not taking records."));
    if (this.producer) await hangUp(this.producer);
    this.producer = undefined;
    await sleep(RETRY);
  }

  private fail(isLost: (record: Waiting) => boolean, error: Error): void {
    const lost = this.queue.filter(isLost);
    this.queue = this.queue.filter((record) => !isLost(record));
    for (const { done } of lost) done(error);
  }
}

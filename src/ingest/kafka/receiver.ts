import { setTimeout as sleep } from "node:timers/promises";
import type { Consumer, EachBatchPayload } from "kafkajs";
import type { Logger } from "pino";
import { SECOND } from "../../plant/time.ts";
import { type Cluster, hangUp, type Topic } from "./cluster.ts";
import { Outage } from "./faults.ts";

/** The group gives a silent member's partitions to the others after this long. */
const SESSION = 10 * SECOND;
const HEARTBEAT = SECOND;
const RETRY = SECOND;
/** A fault this soon after a join is likely to come again, as with a full disk, so the next join must outlast it. */
const PROBATION = 5 * SECOND;
const HOLD = SECOND / 10;

export interface Incoming {
  offset: number;
  key: string;
  value: Buffer | null;
  /** The producer's or the broker's wall time. */
  timestamp: number;
}

export interface Place {
  topic: Topic;
  partition: number;
}

export interface ReceiverOptions {
  group: string;
  topics: Topic[];
  /**
   * Called at each join, one call at a time, to say which partitions to read, and from where. Without it, all are read
   * from the group's offsets, and those move on with what is taken.
   */
  assigned?(partitions: number[]): Promise<(Place & { offset: number })[]>;
  /** Gives how many of the records it has taken. The rest come again in a moment. */
  take(place: Place, records: Incoming[]): number | Promise<number>;
  /** Nothing more comes until the next join. */
  interrupted?(): void;
  /** Completes "Cannot ...". */
  job: string;
  log: Logger;
}

/** A member of a consumer group. After any fault, of Kafka or of its callbacks, it connects and joins afresh. */
export class Receiver {
  private readonly cluster: Cluster;
  private readonly options: ReceiverOptions;
  private readonly outage: Outage;
  private readonly stopping = new AbortController();
  private consumer?: Consumer;
  private joins = 0;
  private joining: Promise<void> = Promise.resolve();
  private isReading = false;
  private isWell = false;
  private joinedAt = Number.NEGATIVE_INFINITY;
  private hasRelapsed = false;
  private fail: (error: unknown) => void = () => {};

  constructor(cluster: Cluster, options: ReceiverOptions) {
    this.cluster = cluster;
    this.options = options;
    this.outage = new Outage(options.log, options.job);
  }

  /** A rebalance is no fault. */
  get healthy(): boolean {
    return this.isWell;
  }

  start(): void {
    void this.stayJoined();
  }

  /** A commit that fails only makes the next owner start a little earlier. */
  async commit(topic: Topic, offsets: { partition: number; offset: number }[]): Promise<void> {
    const name = this.cluster.nameOf(topic);
    const places = offsets.map(({ partition, offset }) => ({ topic: name, partition, offset: String(offset) }));
    if (this.isReading && places.length > 0) await this.consumer?.commitOffsets(places).catch(() => {});
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.leave();
    await this.joining;
  }

  private async stayJoined(): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      const fault = await new Promise((fail) => this.join(fail).catch(fail));
      if (!signal.aborted) this.outage.note(fault);
      this.hasRelapsed = performance.now() - this.joinedAt < PROBATION;
      await this.leave();
      await sleep(RETRY, undefined, { signal }).catch(() => {});
    }
  }

  private async join(fail: (error: unknown) => void): Promise<void> {
    const { cluster, options } = this;
    await cluster.prepare();
    if (this.stopping.signal.aborted) return;
    const consumer = cluster.client.consumer({
      groupId: cluster.nameOf(options.group),
      sessionTimeout: SESSION,
      rebalanceTimeout: SESSION,
      heartbeatInterval: HEARTBEAT,
      maxWaitTimeInMs: HEARTBEAT / 2,
      maxBytesPerPartition: 2 ** 18,
      maxBytes: 2 ** 21,
      allowAutoTopicCreation: false,
      retry: { retries: 3, restartOnFailure: async () => false },
    });
    [this.consumer, this.fail] = [consumer, fail];
    consumer.on(consumer.events.CRASH, ({ payload }) => fail(payload.error));
    consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
      const partitions = payload.memberAssignment[cluster.nameOf(options.topics[0])] ?? [];
      // One that was given up while it was joining would hold its partitions for ever.
      if (consumer !== this.consumer) setImmediate(() => hangUp(consumer));
      else this.takePlaces(consumer, partitions);
    });
    await consumer.connect();
    await consumer.subscribe({ topics: options.topics.map((topic) => cluster.nameOf(topic)), fromBeginning: true });
    await consumer.run({
      autoCommit: !options.assigned,
      eachBatchAutoResolve: false,
      eachBatch: async (batch) => {
        if (consumer === this.consumer) await this.deliver(batch).catch(fail);
      },
    });
  }

  /** The partitions stand paused meanwhile, and an idle consumer sends its heartbeats. */
  private takePlaces(consumer: Consumer, partitions: number[]): void {
    const { assigned, topics } = this.options;
    const named = (topic: Topic): string => this.cluster.nameOf(topic);
    const { fail } = this;
    const join = this.interrupt();
    if (assigned && partitions.length > 0) consumer.pause(topics.map((topic) => ({ topic: named(topic), partitions })));
    const place = async (): Promise<void> => {
      const places = join === this.joins && assigned ? await assigned(partitions) : [];
      if (join !== this.joins) return;
      for (const { topic, partition, offset } of places) {
        consumer.seek({ topic: named(topic), partition, offset: String(offset) });
        consumer.resume([{ topic: named(topic), partitions: [partition] }]);
      }
      this.isReading = true;
      this.joinedAt = performance.now();
      if (this.hasRelapsed) setTimeout(() => join === this.joins && this.recovered(), PROBATION).unref();
      else this.recovered();
    };
    this.joining = this.joining.then(place).catch(fail);
  }

  private async deliver({ batch, resolveOffset, heartbeat, isStale, pause }: EachBatchPayload): Promise<void> {
    if (!this.isReading || isStale()) return;
    const topic = this.options.topics.find((each) => this.cluster.nameOf(each) === batch.topic) as Topic;
    const records = batch.messages.map(({ offset, key, value, timestamp }) => ({
      offset: Number(offset),
      key: key?.toString() ?? "",
      value,
      timestamp: Number(timestamp),
    }));
    const join = this.joins;
    // kafkajs sends no heartbeat while a handler runs.
    const beating = setInterval(() => heartbeat().catch(() => {}), HEARTBEAT);
    try {
      const taken = await this.options.take({ topic, partition: batch.partition }, records);
      if (taken > 0) resolveOffset(batch.messages[taken - 1].offset);
      if (taken === records.length || join !== this.joins) return;
      const resume = pause();
      setTimeout(() => join === this.joins && resume(), HOLD);
    } finally {
      clearInterval(beating);
    }
  }

  private recovered(): void {
    this.isWell = true;
    this.outage.end();
  }

  private interrupt(): number {
    this.isReading = false;
    this.options.interrupted?.();
    return ++this.joins;
  }

  private async leave(): Promise<void> {
    const { consumer } = this;
    this.interrupt();
    this.isWell = false;
    this.consumer = undefined;
    if (consumer) await hangUp(consumer);
  }
}

import { setTimeout as sleep } from "node:timers/promises";
import kafkajs, { type Admin, type ITopicConfig, type Kafka, type PartitionMetadata } from "kafkajs";
import { InputError } from "../../plant/input-error.ts";
import { DAY, MINUTE, SECOND } from "../../plant/time.ts";
import { addCodecs } from "./codecs.ts";
import { quietenIdleConnections } from "./idle-timer.ts";
import type { KafkaSettings } from "./settings.ts";

addCodecs();
quietenIdleConnections();

const PARTITIONS = 12;
const MAX_CHECKPOINT_BYTES = 16 * 2 ** 20;
const FAREWELL = 3 * SECOND;

/** The settings of the topics that it creates. One that exists is left as it is. */
const TOPICS = {
  readings: { "retention.ms": 30 * DAY },
  log: { "retention.ms": 30 * DAY },
  events: { "retention.ms": 30 * DAY },
  // Only closed segments are compacted, and a worker reads all that is left when it takes plants over.
  checkpoints: {
    "cleanup.policy": "compact",
    "max.message.bytes": MAX_CHECKPOINT_BYTES,
    "segment.bytes": MAX_CHECKPOINT_BYTES,
    "segment.ms": 10 * MINUTE,
    "min.cleanable.dirty.ratio": 0.2,
  },
};

export type Topic = keyof typeof TOPICS;

/** A partition holds the offsets from `low` up to but without `high`. */
export interface Span {
  low: number;
  high: number;
}

/** The brokers, and this installation's topics on them. */
export class Cluster {
  readonly client: Kafka;
  private readonly prefix: string;
  private readonly byKey = kafkajs.Partitioners.DefaultPartitioner();
  private partitions: PartitionMetadata[] = [];
  private preparing?: Promise<void>;

  constructor({ brokers, prefix, tls, sasl }: KafkaSettings) {
    this.prefix = prefix;
    this.client = new kafkajs.Kafka({
      clientId: "sludgetwin",
      brokers,
      ssl: tls,
      sasl: sasl as kafkajs.SASLOptions,
      connectionTimeout: 10 * SECOND,
      // Its users start afresh after a failure, and report it themselves.
      retry: { retries: 2, initialRetryTime: 200 },
      logLevel: kafkajs.logLevel.NOTHING,
    });
  }

  /** Of a topic or a consumer group. */
  nameOf(part: string): string {
    return `${this.prefix}.${part}`;
  }

  /** As Java's client chooses it. Known once the cluster is prepared. */
  partitionOf(plant: string): number {
    return this.byKey({ topic: "", partitionMetadata: this.partitions, message: { key: plant, value: null } });
  }

  /** Creates the topics that are missing. */
  prepare(): Promise<void> {
    this.preparing ??= this.ask((admin) => this.createTopics(admin)).finally(() => {
      this.preparing = undefined;
    });
    return this.preparing;
  }

  /** By partition. */
  async spans(topic: Topic): Promise<Span[]> {
    const found = await this.ask((admin) => admin.fetchTopicOffsets(this.nameOf(topic)));
    return found.sort((a, b) => a.partition - b.partition).map(({ low, high }) => ({ low: +low, high: +high }));
  }

  /** By partition, and 0 where the group has none. */
  async committed(group: string, topic: Topic): Promise<number[]> {
    const query = { groupId: this.nameOf(group), topics: [this.nameOf(topic)] };
    const [{ partitions }] = await this.ask((admin) => admin.fetchOffsets(query));
    return partitions.sort((a, b) => a.partition - b.partition).map(({ offset }) => Math.max(+offset, 0));
  }

  private async createTopics(admin: Admin): Promise<void> {
    const partitionsOf = async (topic: Topic): Promise<PartitionMetadata[]> =>
      (await admin.fetchTopicMetadata({ topics: [this.nameOf(topic)] })).topics[0].partitions;
    const existing = await admin.listTopics();
    const missing = (Object.keys(TOPICS) as Topic[]).filter((topic) => !existing.includes(this.nameOf(topic)));
    if (missing.length > 0) {
      const replicas = Math.min((await admin.describeCluster()).brokers.length, 3);
      const count = missing.includes("log") ? PARTITIONS : (await partitionsOf("log")).length;
      const topics = missing.map((topic) => this.configOf(topic, count, replicas));
      await admin.createTopics({ topics, waitForLeaders: false });
    }
    const partitions = await partitionsOf("log");
    for (const topic of ["events", "checkpoints"] as const)
      if ((await partitionsOf(topic)).length !== partitions.length)
        throw new InputError(
          `The Kafka topics ${this.nameOf("log")} and ${this.nameOf(topic)} must have the same number of partitions.`,
        );
    this.partitions = partitions;
  }

  private configOf(topic: Topic, numPartitions: number, replicationFactor: number): ITopicConfig {
    // Kafka leaves writing to the operating system and trusts in replicas. A lone broker has none to trust in.
    const durability = replicationFactor === 3 ? { "min.insync.replicas": 2 } : { "flush.messages": 1 };
    const entries = Object.entries({ ...TOPICS[topic], ...durability });
    const configEntries = entries.map(([name, value]) => ({ name, value: String(value) }));
    return { topic: this.nameOf(topic), numPartitions, replicationFactor, configEntries };
  }

  private async ask<Answer>(question: (admin: Admin) => Promise<Answer>): Promise<Answer> {
    const admin = this.client.admin();
    try {
      await admin.connect();
      return await question(admin);
    } finally {
      await hangUp(admin);
    }
  }
}

/** kafkajs waits for its requests, which a broker that has gone never answers. */
export async function hangUp(client: { disconnect(): Promise<void> }): Promise<void> {
  await Promise.race([client.disconnect().catch(() => {}), sleep(FAREWELL, undefined, { ref: false })]);
}

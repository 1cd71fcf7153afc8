import type { Observable } from "rxjs";
import type { Cluster, Span } from "../../ingest/kafka/cluster.ts";
import { type Incoming, type Place, Receiver } from "../../ingest/kafka/receiver.ts";
import { packLogRecord } from "../../ingest/kafka/records.ts";
import { Sender } from "../../ingest/kafka/sender.ts";
import type { Tick } from "../../ingest/log.ts";
import type { TwinEvent } from "../../plant/events.ts";
import type { Plant } from "../../plant/plant.ts";
import { SECOND } from "../../plant/time.ts";
import type { ServiceContext } from "../context.ts";
import type { Checkpoint, Results } from "../store/checkpoint.ts";
import { Fleet, type PlantEvent } from "../workers/fleet.ts";
import { fetchCheckpoints } from "./fetch-checkpoints.ts";
import { packCheckpoint, packEvent, placesOf } from "./result-records.ts";
import { Shard } from "./shard.ts";
import { Spool } from "./spool.ts";

const GROUP = "twins";
const COMMIT_EVERY = 10 * SECOND;

type Surroundings = Pick<ServiceContext, "plants" | "metrics" | "log">;

/**
 * Runs the twins of the partitions that the group gives it. Nothing fences off a worker that has lost its partitions
 * unawares, and nothing has to: from the same log it makes the same events, and checkpoints that are as good.
 */
export class TwinWorker implements Results {
  /** Each event once Kafka has it. After a handover, another worker may give some of them again. */
  readonly events: Observable<PlantEvent>;
  readonly sender: Sender;
  private readonly cluster: Cluster;
  private readonly surroundings: Surroundings;
  private readonly spool: Spool;
  private readonly fleet: Fleet;
  private readonly receiver: Receiver;
  private readonly shards = new Map<number, Shard>();
  /** The plants that it knows, those it has warned of, and the key of rejections without a plant. */
  private readonly named: Set<string>;
  private joined = new AbortController();
  private committing?: NodeJS.Timeout;

  constructor(cluster: Cluster, dataFolder: string, surroundings: Surroundings) {
    const { metrics, log } = surroundings;
    this.cluster = cluster;
    this.surroundings = surroundings;
    this.named = new Set(["", ...surroundings.plants.map(({ name }) => name)]);
    this.spool = new Spool(dataFolder);
    this.sender = new Sender(cluster, log, "write events to Kafka");
    this.fleet = new Fleet({ reader: this.spool, results: this, metrics, log, threads: { logRepeats: true } });
    this.events = this.fleet.events;
    this.receiver = new Receiver(cluster, {
      group: GROUP,
      topics: ["log"],
      assigned: (partitions) => this.takeOver(partitions),
      take: ({ partition }, records) => this.take(partition, records),
      interrupted: () => this.pause(),
      job: "read the log from Kafka",
      log,
    });
  }

  get healthy(): boolean {
    return this.receiver.healthy && this.sender.healthy;
  }

  start(): void {
    this.receiver.start();
    this.committing = setInterval(() => this.commitOffsets(), COMMIT_EVERY);
  }

  async stop(): Promise<void> {
    clearInterval(this.committing);
    // The twins first, so that the next owner finds their last checkpoints.
    await Promise.all([this.fleet.stop(), this.sender.stop()]);
    await this.receiver.stop();
    this.spool.close();
  }

  async checkpoint(plant: string): Promise<Checkpoint | undefined> {
    return this.spool.checkpoint(plant);
  }

  /** The events first. If the checkpoint is then lost, they are made again, and readers know them by their places. */
  async commit(plant: string, events: TwinEvent[], checkpoint: Checkpoint, causes: number[]): Promise<void> {
    const places = placesOf(causes);
    const values = events.map((event, i) => packEvent(event, places[i]));
    await Promise.all(values.map((value) => this.sender.sent({ topic: "events", plant, value })));
    await this.sender.sent({ topic: "checkpoints", plant, value: packCheckpoint(checkpoint, places.at(-1)) });
    this.spool.save(plant, checkpoint);
  }

  private take(partition: number, records: Incoming[]): number {
    for (const { key: plant } of records)
      if (!this.named.has(plant)) {
        this.named.add(plant);
        this.surroundings.log.warn({ plant }, "The log has a plant that this worker was not given. No twin runs it.");
      }
    for (const plant of this.shards.get(partition)?.take(records) ?? []) this.fleet.wake(plant);
    return records.length;
  }

  private pause(): void {
    this.joined.abort();
    for (const shard of this.shards.values()) shard.pause();
  }

  /** Twins that stay are kept as they are, whoever else had them meanwhile. */
  private async takeOver(partitions: number[]): Promise<(Place & { offset: number })[]> {
    const { log } = this.surroundings;
    this.joined = new AbortController();
    const { signal } = this.joined;
    const spans = await this.cluster.spans("log");
    for (const [partition, shard] of this.shards)
      if (!partitions.includes(partition) || shard.next > spans[partition].high) await this.release(partition, shard);
    const gained = partitions.filter((partition) => !this.shards.has(partition));
    try {
      if (gained.length > 0) await this.load(gained, spans, signal);
    } catch (error) {
      if (!signal.aborted) throw error;
    }
    if (signal.aborted) return [];

    const plants = [...this.shards.values()].flatMap((shard) => shard.plants);
    log.info(
      { partitions: partitions.toSorted((a, b) => a - b), plants },
      `This worker has ${plants.length} of ${this.surroundings.plants.length} plants.`,
    );
    return [...this.shards].map(([partition, shard]) => {
      const { low, high } = spans[partition];
      if (shard.next > 0 && shard.next < low)
        log.warn({ plants: shard.plants }, "Kafka has deleted records that no twin has read. Raise retention.ms.");
      shard.next = Math.max(shard.next, low);
      shard.resume(high);
      return { topic: "log", partition, offset: shard.next };
    });
  }

  private async load(partitions: number[], spans: Span[], signal: AbortSignal): Promise<void> {
    const { cluster, spool } = this;
    const { log } = this.surroundings;
    const plantsIn = (partition: number): Plant[] =>
      this.surroundings.plants.filter(({ name }) => cluster.partitionOf(name) === partition);
    const wanted = new Set(partitions.flatMap(plantsIn).map(({ name }) => name));
    const committed = await cluster.committed(GROUP, "log");
    const found = (plant: string, checkpoint?: Checkpoint): void => {
      if (wanted.has(plant)) checkpoint ? spool.save(plant, checkpoint) : spool.forget(plant);
    };
    await fetchCheckpoints(cluster, { partitions, found, signal, log });
    // The last owner may have gone on meanwhile.
    spans.splice(0, spans.length, ...(await cluster.spans("log")));
    signal.throwIfAborted();

    for (const partition of partitions) {
      const plants = plantsIn(partition);
      const { low, high } = spans[partition];
      for (const plant of plants) {
        const checkpoint = spool.checkpoint(plant.name);
        if (checkpoint && checkpoint.offset > high) {
          log.error({ plant: plant.name }, "Kafka has lost the end of the log. The twin reads what is left.");
          spool.save(plant.name, { ...checkpoint, offset: low });
        }
        this.fleet.add(plant);
      }
      const tick = (plant: string, entry: Tick): void =>
        this.sender.send({ topic: "log", plant, value: packLogRecord(entry), once: true }, () => {});
      const start = committed[partition] > high ? low : committed[partition];
      this.shards.set(partition, new Shard({ plants, spool, committed: start, tick }));
    }
  }

  private async release(partition: number, shard: Shard): Promise<void> {
    this.shards.delete(partition);
    await Promise.all(shard.plants.map((plant) => this.fleet.remove(plant)));
    for (const plant of shard.plants) this.spool.forget(plant);
  }

  private commitOffsets(): Promise<void> {
    const offsets = [...this.shards].map(([partition, { needed }]) => ({ partition, offset: needed }));
    return this.receiver.commit("log", offsets);
  }
}

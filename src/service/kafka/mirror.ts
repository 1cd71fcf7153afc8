import { randomUUID } from "node:crypto";
import { type Observable, Subject } from "rxjs";
import type { Cluster, Span, Topic } from "../../ingest/kafka/cluster.ts";
import { type Incoming, type Place, Receiver } from "../../ingest/kafka/receiver.ts";
import { type Refusal, refusalReporter } from "../../ingest/refusal.ts";
import type { ServiceContext } from "../context.ts";
import type { PlantEvent } from "../workers/fleet.ts";
import { MirrorWriter } from "./mirror-writer.ts";
import { unpackCheckpoint, unpackEvent } from "./result-records.ts";

const TOPICS: Topic[] = ["log", "events", "checkpoints"];

type Surroundings = Pick<ServiceContext, "plants" | "store" | "log">;

/**
 * Copies the log, the events and the checkpoints from Kafka to this process's store, so that the console, the notifiers
 * and the rest work as they do without Kafka. Offsets are stored in the transaction of their records.
 */
export class Mirror {
  private readonly cluster: Cluster;
  private readonly surroundings: Surroundings;
  private readonly known: Set<string>;
  private readonly writer: MirrorWriter;
  private readonly receiver: Receiver;
  private readonly report: (refusal: Refusal) => void;
  private readonly stored = new Subject<PlantEvent>();
  private readonly grown = new Subject<string>();
  /** What the partitions held at the last join. */
  private readonly ends = new Map<Topic, Span[]>();

  readonly events: Observable<PlantEvent> = this.stored;
  readonly appended: Observable<string> = this.grown;

  constructor(cluster: Cluster, surroundings: Surroundings) {
    const { plants, store, log } = surroundings;
    this.cluster = cluster;
    this.surroundings = surroundings;
    this.known = new Set(plants.map(({ name }) => name));
    this.writer = new MirrorWriter(store);
    this.report = refusalReporter(log);
    this.receiver = new Receiver(cluster, {
      // A group of its own, and a new one each time, so that it never waits for a dead member.
      group: `reader.${randomUUID()}`,
      topics: TOPICS,
      assigned: () => this.places(),
      take: (place, records) => this.take(place, records),
      job: "copy Kafka to the data folder",
      log,
    });
  }

  get healthy(): boolean {
    return this.receiver.healthy;
  }

  start(): void {
    this.receiver.start();
  }

  async stop(): Promise<void> {
    await this.receiver.stop();
    this.stored.complete();
    this.grown.complete();
  }

  private async places(): Promise<(Place & { offset: number })[]> {
    // Against the flow, so that each end covers those asked for before it.
    for (const topic of TOPICS.toReversed()) this.ends.set(topic, await this.cluster.spans(topic));
    const { store, log } = this.surroundings;
    const place = (topic: Topic, partition: number, low: number, high: number): Place & { offset: number } => {
      const name = this.cluster.nameOf(topic);
      const next = this.writer.next(name, partition);
      if (next > high) log.error({ topic: name, partition }, "Kafka has lost records. What is left is read again.");
      if (next > high && topic === "log")
        this.writer.forgetOffsets((plant) => this.cluster.partitionOf(plant) === partition);
      if (next > 0 && next < low && topic !== "checkpoints")
        log.warn({ topic: name, partition }, "Kafka has deleted records that were not copied. Raise retention.ms.");
      const offset = next > high ? low : Math.max(next, low);
      this.writer.setNext(name, partition, offset);
      return { topic, partition, offset };
    };
    return store.sqlite.atomically(() =>
      [...this.ends].flatMap(([topic, spans]) =>
        spans.map(({ low, high }, partition) => place(topic, partition, low, high)),
      ),
    );
  }

  private take(place: Place, records: Incoming[]): number {
    const next = this.next(place);
    const fresh = records.filter(({ offset }) => offset >= next);
    const taken = records.length - fresh.length;
    if (fresh.length === 0) return taken;
    if (place.topic === "checkpoints") return taken + this.takeCheckpoints(place, fresh);
    if (place.topic === "log") this.takeLog(place, fresh);
    else this.takeEvents(place, fresh);
    return records.length;
  }

  private takeLog(place: Place, records: Incoming[]): void {
    const { plants, ahead } = this.upTo(place, records[records.length - 1], () => this.writer.addToLog(records));
    ahead.forEach(this.report);
    for (const plant of plants) if (this.known.has(plant)) this.grown.next(plant);
  }

  private takeEvents(place: Place, records: Incoming[]): void {
    this.upTo(place, records[records.length - 1], () => {
      for (const { key, value } of records) {
        const placed = unpackEvent(value);
        if (placed) this.writer.stage(key, placed);
      }
    });
  }

  /**
   * A checkpoint waits for the readings and events behind it. It also waits for their backlog, as a twin would, because
   * the notifiers tell old news from new by the end of the log.
   */
  private takeCheckpoints(place: Place, records: Incoming[]): number {
    const { partition } = place;
    const next = (topic: Topic): number => this.next({ topic, partition });
    const end = (topic: Topic): number => this.ends.get(topic)?.[partition].high ?? 0;
    if (next("log") < end("log") || next("events") < end("events")) return 0;
    for (const [i, record] of records.entries()) {
      const { key: plant, value, offset } = record;
      const checkpoint = unpackCheckpoint(value);
      // What an old one lacks by now, Kafka no longer has.
      if (checkpoint && offset >= end("checkpoints")) {
        const { lastEvent } = checkpoint;
        if (next("log") < checkpoint.offset || (lastEvent && !this.writer.hasEvent(plant, lastEvent))) return i;
      }
      const events = this.upTo(place, record, () => (checkpoint ? this.writer.commit(plant, checkpoint) : []));
      if (this.known.has(plant)) for (const event of events) this.stored.next({ plant, event });
    }
    return records.length;
  }

  private next({ topic, partition }: Place): number {
    return this.writer.next(this.cluster.nameOf(topic), partition);
  }

  private upTo<Result>({ topic, partition }: Place, last: Incoming, write: () => Result): Result {
    return this.surroundings.store.sqlite.atomically(() => {
      this.writer.setNext(this.cluster.nameOf(topic), partition, last.offset + 1);
      return write();
    });
  }
}

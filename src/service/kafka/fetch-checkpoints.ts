import { randomUUID } from "node:crypto";
import type { Logger } from "pino";
import type { Cluster } from "../../ingest/kafka/cluster.ts";
import { Receiver } from "../../ingest/kafka/receiver.ts";
import type { Checkpoint } from "../store/checkpoint.ts";
import { unpackCheckpoint } from "./result-records.ts";

export interface FetchOptions {
  partitions: number[];
  /** Called for each record, oldest first. One without a checkpoint deletes those before it. */
  found(plant: string, checkpoint?: Checkpoint): void;
  signal: AbortSignal;
  log: Logger;
}

/** Reads some partitions of the checkpoints' topic to their present end. */
export async function fetchCheckpoints(cluster: Cluster, options: FetchOptions): Promise<void> {
  const { partitions, found, signal, log } = options;
  const spans = await cluster.spans("checkpoints");
  const unread = new Set(partitions.filter((partition) => spans[partition].low < spans[partition].high));
  signal.throwIfAborted();
  if (unread.size === 0) return;

  let finish = (): void => {};
  const finished = new Promise<void>((resolve) => {
    finish = resolve;
  });
  const receiver = new Receiver(cluster, {
    group: `reader.${randomUUID()}`,
    topics: ["checkpoints"],
    assigned: async () => [...unread].map((partition) => ({ topic: "checkpoints", partition, offset: 0 })),
    take({ partition }, records) {
      if (!unread.has(partition)) return records.length;
      for (const { key, value } of records) found(key, unpackCheckpoint(value));
      if (records[records.length - 1].offset + 1 >= spans[partition].high) unread.delete(partition);
      if (unread.size === 0) finish();
      return records.length;
    },
    job: "read checkpoints from Kafka",
    log,
  });
  signal.addEventListener("abort", finish);
  receiver.start();
  await finished;
  signal.removeEventListener("abort", finish);
  void receiver.stop();
  signal.throwIfAborted();
}

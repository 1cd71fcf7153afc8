import { EMPTY } from "rxjs";
import { addGauge } from "../../ingest/gauge.ts";
import { Cluster } from "../../ingest/kafka/cluster.ts";
import { describeFault, remedyFor } from "../../ingest/kafka/faults.ts";
import { KafkaIntake } from "../../ingest/kafka/kafka-intake.ts";
import { relayReadings } from "../../ingest/kafka/relay.ts";
import { Sender } from "../../ingest/kafka/sender.ts";
import type { KafkaSettings } from "../../ingest/kafka/settings.ts";
import { InputError } from "../../plant/input-error.ts";
import type { Ground, Pipeline } from "../pipeline.ts";
import type { Role } from "../roles.ts";
import { ResumableTwin } from "../workers/resumable-twin.ts";
import { Mirror } from "./mirror.ts";
import { TwinWorker } from "./worker.ts";

export interface KafkaPipelineOptions {
  kafka: KafkaSettings;
  roles: readonly Role[];
  /** Some part of this process reads the store. */
  needsStore: boolean;
  dataFolder: string;
}

/** Intake -> log topic -> twin workers -> topics of events and checkpoints -> mirror. This process runs its share. */
export async function kafkaPipeline(ground: Ground, options: KafkaPipelineOptions): Promise<Pipeline> {
  const { models, plants, store, metrics, log, onStop } = ground;
  const { kafka, roles, needsStore, dataFolder } = options;
  // Any plant may come to this worker, and a fault in its file must show now, not at a handover.
  if (roles.includes("twin")) for (const model of models) new ResumableTwin(model);
  const cluster = new Cluster(kafka);
  await cluster.prepare().catch(refuseIfHopeless(kafka));

  const mirror = needsStore ? new Mirror(cluster, ground) : undefined;
  const worker = roles.includes("twin") ? new TwinWorker(cluster, dataFolder, ground) : undefined;
  const sender = new Sender(cluster, log, "write readings to Kafka");
  const intake = new KafkaIntake(sender, (plant) => store.log.clock(plant), log);
  const relay = roles.includes("ingest") ? relayReadings(cluster, plants, intake, log) : undefined;
  const readers = [mirror, worker, relay].filter((reader) => reader !== undefined);
  onStop(() => Promise.all([sender, ...readers].map((part) => part.stop())));
  const healthy = (): boolean => [sender, ...readers].every((part) => part.healthy);

  addGauge(metrics, "kafka_up", "1 while this process reads and writes all that its roles need.", () =>
    Number(healthy()),
  );
  addGauge(
    metrics,
    "kafka_unsent_records",
    "Records that wait for Kafka.",
    () => sender.waiting + (worker?.sender.waiting ?? 0),
  );

  return {
    intake,
    events: (mirror ?? worker)?.events ?? EMPTY,
    appended: mirror?.appended ?? EMPTY,
    healthy,
    start() {
      for (const reader of readers) reader.start();
    },
  };
}

/** Brokers that cannot be reached are tried until they can, as after a power cut they may well start last. */
function refuseIfHopeless({ brokers }: KafkaSettings): (error: unknown) => void {
  return (error) => {
    if (error instanceof InputError) throw error;
    if (remedyFor(error)) throw new InputError(`Kafka at ${brokers.join(",")} cannot be used: ${describeFault(error)}`);
  };
}

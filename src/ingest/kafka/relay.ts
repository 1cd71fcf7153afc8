import type { Logger } from "pino";
import type { Plant } from "../../plant/plant.ts";
import type { Intake } from "../intake.ts";
import type { Cluster } from "./cluster.ts";
import { readRecord } from "./reading-record.ts";
import { type Incoming, Receiver } from "./receiver.ts";

/** Well under what the sender holds, however tightly a batch was packed. */
const AT_ONCE = 5000;

/** Hands the readings that others produce to the intake. The group's offset moves on once they are in the log. */
export function relayReadings(cluster: Cluster, plants: Plant[], intake: Pick<Intake, "take">, log: Logger): Receiver {
  const byName = new Map(plants.map((plant) => [plant.name, plant]));
  const relay = (record: Incoming): Promise<void> =>
    new Promise((resolve, reject) =>
      intake.take(readRecord(byName, record), (error) => (error ? reject(error) : resolve())),
    );
  return new Receiver(cluster, {
    group: "ingest",
    topics: ["readings"],
    async take(_place, records) {
      for (let first = 0; first < records.length; first += AT_ONCE)
        await Promise.all(records.slice(first, first + AT_ONCE).map(relay));
      return records.length;
    },
    job: "take readings from Kafka",
    log,
  });
}

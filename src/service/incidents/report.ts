import { Digest } from "../../dashboards/incident-report/digest.ts";
import { incidentReport } from "../../dashboards/incident-report/page.ts";
import { isAction, isTick } from "../../ingest/log.ts";
import type { Reading } from "../../plant/reading.ts";
import { type Episode, entriesOf } from "./episode.ts";
import { plantOf } from "./plant-files.ts";

/** Shows what the live twin said, so nothing is run again. */
export async function reportOf({ summary, from, to, events, legs }: Episode): Promise<string> {
  const plants = legs.map(({ files }) => plantOf(files));
  const sensors = new Map(plants.flatMap((plant) => [...plant.sensors]));
  const digest = new Digest({ ...plants[plants.length - 1], sensors });
  digest.add(events);
  for await (const batch of entriesOf(legs.map(({ entries }) => entries))) {
    const readings = batch.filter((entry): entry is Reading => !isTick(entry) && !isAction(entry));
    digest.read(readings.filter(({ time }) => time >= from && time <= to));
  }
  return incidentReport(summary, digest);
}

import { Digest } from "../../dashboards/incident-report/digest.ts";
import { incidentReport } from "../../dashboards/incident-report/page.ts";
import type { TwinEvent } from "../../plant/events.ts";
import { InputError } from "../../plant/input-error.ts";
import type { Plant } from "../../plant/plant.ts";
import type { Reading } from "../../plant/reading.ts";
import { summaryOfRange } from "../../service/incidents/summary.ts";
import { outputFile } from "../output-file.ts";

/** The report of `replay --html`, which covers the whole recording. */
export class ReplayReport {
  private readonly digest: Digest;
  private readonly save: (page: string) => void;

  constructor(plant: Plant, path: string, inputs: string[]) {
    this.digest = new Digest(plant);
    this.save = outputFile("--html", path, inputs);
  }

  async *noting(batches: AsyncIterable<Reading[]>): AsyncGenerator<Reading[]> {
    for await (const batch of batches) {
      this.digest.read(batch);
      yield batch;
    }
  }

  add(events: TwinEvent[]): void {
    this.digest.add(events);
  }

  write(): void {
    const { plant, span, notable } = this.digest;
    if (!span) throw new InputError("--html: the twin found nothing in these readings to report on.");
    this.save(incidentReport(summaryOfRange(plant.name, ...span, notable), this.digest));
  }
}

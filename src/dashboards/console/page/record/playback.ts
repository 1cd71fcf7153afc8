import type { TwinEvent } from "../../../../plant/events.ts";
import type { Reading } from "../../../../plant/reading.ts";
import type { SeriesAnswer } from "../../wire.ts";
import { PlantRecord } from "./plant-record.ts";

/** Gives the record as it stood at any moment of an incident, with nothing that came later. */
export class Playback {
  private readonly steps: { when: number; step: TwinEvent | Reading }[];
  private record = new PlantRecord();
  private taken = 0;

  constructor(events: TwinEvent[], series: SeriesAnswer["series"]) {
    const stored = series.filter(({ kind }) => kind === "reading");
    const reading = (sensor: string, time: string, value: number): Reading => ({
      ...{ sensor, value, quality: "good" },
      time: Date.parse(time),
    });
    const readings = stored.flatMap(({ name, time, low, high }) =>
      time.flatMap((at, i) => [...new Set([low[i], high[i]])].map((value) => reading(name, at, value))),
    );
    // An incident outlives the log's readings, and its events keep one for each step.
    const fitted = events.flatMap((event) =>
      event.type === "fit" && event.measured !== null && !stored.some(({ name }) => name === event.sensor)
        ? [reading(event.sensor, event.time, event.measured)]
        : [],
    );
    this.steps = [
      ...[...readings, ...fitted].map((step) => ({ when: step.time, step })),
      ...events.map((step) => ({ when: Date.parse(step.time), step })),
    ].sort((a, b) => a.when - b.when);
  }

  at(moment: number): PlantRecord {
    if (this.steps[this.taken - 1]?.when > moment) [this.record, this.taken] = [new PlantRecord(), 0];
    for (; this.steps[this.taken]?.when <= moment; this.taken++) {
      const { step } = this.steps[this.taken];
      if ("type" in step) this.record.add(step);
      else this.record.addReading(step);
    }
    this.record.now = moment;
    return this.record;
  }
}

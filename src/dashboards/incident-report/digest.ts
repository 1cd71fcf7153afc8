import type { RespirogramEvent, TwinEvent } from "../../plant/events.ts";
import type { Plant } from "../../plant/plant.ts";
import type { Reading } from "../../plant/reading.ts";
import { MINUTE } from "../../plant/time.ts";
import { entryOf, extend, newSeries, type Series } from "./series.ts";

/** The forecast that the report shows, in minutes. */
export const LEAD = 120;

export interface Band {
  value: Series;
  low: Series;
  high: Series;
}

export type EstimateCourse = Band & { unit: string; healthy: Series };

const newBand = (): Band => ({ value: newSeries(), low: newSeries(), high: newSeries() });

/** What a report needs of a stream of events and readings, which may be too long to hold. */
export class Digest {
  readonly plant: Plant;
  /** All but the events that come at every step. */
  readonly notable: TwinEvent[] = [];
  readonly respirograms: RespirogramEvent[] = [];
  readonly estimates = new Map<string, EstimateCourse>();
  readonly modelled = new Map<string, Series>();
  /** Of the quantities that have a limit, at the time that they are for. */
  readonly forecasts = new Map<string, Band>();
  span: [from: number, to: number] | undefined;
  /** By sensor and minute, the lowest and the highest reading. */
  private readonly extremes = new Map<string, Map<number, [Reading, Reading]>>();

  constructor(plant: Plant) {
    this.plant = plant;
  }

  add(events: TwinEvent[]): void {
    for (const event of events) {
      const time = Date.parse(event.time);
      this.span = [this.span?.[0] ?? time, time];
      if (event.type === "estimate") {
        const create = (): EstimateCourse => ({ ...newBand(), unit: event.unit, healthy: newSeries() });
        const course = entryOf(this.estimates, event.parameter, create);
        for (const key of ["value", "low", "high"] as const)
          extend(course[key], time, event.identifiable ? event[key] : null);
        extend(course.healthy, time, event.healthy);
      } else if (event.type === "fit") extend(entryOf(this.modelled, event.sensor, newSeries), time, event.modelled);
      else if (event.type === "forecast") {
        if (event.minutes !== LEAD || !Object.hasOwn(this.plant.limits, event.sensor)) continue;
        const band = entryOf(this.forecasts, event.sensor, newBand);
        for (const key of ["value", "low", "high"] as const) extend(band[key], time + LEAD * MINUTE, event[key]);
      } else if (event.type === "respirogram") this.respirograms.push(event);
      else this.notable.push(event);
    }
  }

  /** In any order. */
  read(readings: Reading[]): void {
    for (const reading of readings) {
      if (reading.quality === "bad") continue;
      const minutes = entryOf(this.extremes, reading.sensor, () => new Map<number, [Reading, Reading]>());
      const minute = Math.floor(reading.time / MINUTE);
      const pair = minutes.get(minute);
      if (!pair) minutes.set(minute, [reading, reading]);
      else if (reading.value < pair[0].value) pair[0] = reading;
      else if (reading.value > pair[1].value) pair[1] = reading;
    }
  }

  measured(sensor: string): Series {
    const pairs = [...(this.extremes.get(sensor)?.values() ?? [])];
    const readings = pairs.flatMap(([low, high]) => (low === high ? [low] : [low, high]));
    readings.sort((a, b) => a.time - b.time);
    return { x: readings.map(({ time }) => time), y: readings.map(({ value }) => value) };
  }

  of<Type extends TwinEvent["type"]>(type: Type): Extract<TwinEvent, { type: Type }>[] {
    return this.notable.filter((event): event is Extract<TwinEvent, { type: Type }> => event.type === type);
  }
}

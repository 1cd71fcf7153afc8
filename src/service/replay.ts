import { Subject } from "rxjs";
import type { LogEntry } from "../ingest/log.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { TwinEvent } from "../plant/events.ts";
import type { Reading } from "../plant/reading.ts";
import { DAY } from "../plant/time.ts";
import { newPlantState, type PlantState, watchPlant } from "./plant-twin.ts";

/** Runs recorded readings, in time order, through a fresh twin. Gives the events in batches, as fast as they are taken. */
export async function* replay(
  model: PlantModel,
  batches: AsyncIterable<Reading[]> | Iterable<Reading[]>,
): AsyncGenerator<TwinEvent[]> {
  const found: TwinEvent[] = [];
  const take = feeder(model, newPlantState(), (event) => found.push(event));
  for await (const entries of asLog(model, batches))
    for (const entry of entries) {
      take(entry);
      if (found.length > 0) yield found.splice(0);
    }
}

/** The log that recorded readings would have made. Ticks carry time across a gap, as they do live. */
export async function* asLog(
  { plant }: PlantModel,
  batches: AsyncIterable<Reading[]> | Iterable<Reading[]>,
): AsyncGenerator<LogEntry[]> {
  let now: number | undefined;
  for await (const batch of batches) {
    const entries: LogEntry[] = [];
    for (const reading of batch) {
      if (reading.time !== now) entries.push({ tick: reading.time });
      now = reading.time;
      entries.push(reading);
    }
    yield entries;
  }
  if (now !== undefined) yield [{ tick: now + Math.round(plant.wait * DAY) + 1 }];
}

/** A twin as a function that takes one entry, and throws what the twin does. */
export function feeder(
  model: PlantModel,
  state: PlantState,
  found: (event: TwinEvent) => void,
): (entry: LogEntry) => void {
  const log = new Subject<LogEntry>();
  const faults: unknown[] = [];
  log.pipe(watchPlant(model, state)).subscribe({ next: found, error: (fault) => faults.push(fault) });
  return (entry) => {
    log.next(entry);
    if (faults.length > 0) throw faults[0];
  };
}

import { Subject } from "rxjs";
import type { LogEntry } from "../ingest/log.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { TwinEvent } from "../plant/events.ts";
import type { Reading } from "../plant/reading.ts";
import { DAY } from "../plant/time.ts";
import { newPlantState, watchPlant } from "./plant-twin.ts";

/** Runs recorded readings, in time order, through a fresh twin. Gives the events in batches, as fast as they are taken. */
export async function* replay(
  model: PlantModel,
  batches: AsyncIterable<Reading[]> | Iterable<Reading[]>,
): AsyncGenerator<TwinEvent[]> {
  const log = new Subject<LogEntry>();
  const found: TwinEvent[] = [];
  const faults: unknown[] = [];
  log
    .pipe(watchPlant(model, newPlantState()))
    .subscribe({ next: (event) => found.push(event), error: (fault) => faults.push(fault) });
  const append = (entry: LogEntry): void => {
    log.next(entry);
    if (faults.length > 0) throw faults[0];
  };

  let now: number | undefined;
  for await (const batch of batches) {
    for (const reading of batch) {
      // Ticks carry time across a gap, as they do live.
      if (reading.time !== now) append({ tick: reading.time });
      now = reading.time;
      append(reading);
      if (found.length > 0) yield found.splice(0);
    }
  }
  if (now !== undefined) append({ tick: now + Math.round(model.plant.wait * DAY) + 1 });
  if (found.length > 0) yield found;
}

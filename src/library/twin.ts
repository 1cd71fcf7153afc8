import { catchError, concatMap, concatWith, defer, map, type OperatorFunction, throwError } from "rxjs";
import { z } from "zod";
import type { LogEntry } from "../ingest/log.ts";
import type { TwinEvent } from "../plant/events.ts";
import { InputError } from "../plant/input-error.ts";
import { DAY } from "../plant/time.ts";
import { newPlantState, watchPlant } from "../service/plant-twin.ts";
import { checkedEntry } from "./checked-readings.ts";
import { forCaller } from "./errors.ts";
import { modelOf } from "./handles.ts";
import { callback, checkedOptions } from "./options.ts";
import type { Plant } from "./plant.ts";
import type { Reading, Tick } from "./reading.ts";

export interface TwinOptions {
  /** Is told of each reading that cannot be taken, and the twin goes on. Without it, such a reading ends the stream. */
  onRefused?: (error: InputError, given: unknown) => void;
}

const optionsSchema = z.object({ onRefused: callback<Required<TwinOptions>["onRefused"]>().optional() });

/** An RxJS operator from a plant's readings to its events. Each subscription has a fresh twin of its own. */
export function twin(plant: Plant, options: TwinOptions = {}): OperatorFunction<Reading | Tick, TwinEvent> {
  const model = modelOf(plant);
  const { onRefused } = checkedOptions(optionsSchema, options);
  if (plant.sensors.length === 0)
    throw new InputError(`${plant.name} has no sensors, so there is nothing to follow. Add them under sensors.`);

  function admit(given: unknown): LogEntry[] {
    try {
      return [checkedEntry(model.plant, given)];
    } catch (error) {
      if (!onRefused || !(error instanceof InputError)) throw error;
      onRefused(error, given);
      return [];
    }
  }

  return (readings) =>
    defer(() => {
      const state = newPlantState();
      // No straggler can follow the end, so the wait for them is over.
      const closingTick = defer(() => {
        const { now } = state.twin.align.clock;
        return now === null ? [] : [{ tick: now + Math.round(model.plant.wait * DAY) + 1 }];
      });
      return readings.pipe(
        concatMap(admit),
        concatWith(closingTick),
        watchPlant(model, state),
        // An event may share parts with the twin's state, and its receiver may change it.
        map((event) => structuredClone(event)),
        catchError((error) => throwError(() => forCaller(error))),
      );
    });
}

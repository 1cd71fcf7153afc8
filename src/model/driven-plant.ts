import { InputError } from "../plant/input-error.ts";
import { type DrivenPlant, withSwitchingFunctions } from "./assays/switched-plant.ts";
import { buildFlowsheet } from "./flowsheet/flowsheet.ts";
import { extentOf, type InputRecord, MAX_READINGS, repeated } from "./input-record.ts";
import type { PlantModel } from "./plant-model.ts";
import { inputSensors } from "./simulate.ts";

export interface Driven extends DrivenPlant {
  /** The record's first reading, from which the inputs count their time. */
  start: number;
  /** Where the record is shorter than the run: after how long it repeats. */
  period?: number;
}

/** The sensors to read from a record of inputs. */
export function sensorsThatDrive(model: PlantModel): string[] {
  const sensors = inputSensors(buildFlowsheet(model));
  if (sensors.length > 0) return sensors;
  throw new InputError(
    `No sensor drives ${model.plant.file.name}, so inputs have no effect. Name one in place of a value, as in flow: Q.`,
  );
}

/** A plant with inputs for the whole of a run. Without a record, its sensors keep their typical values. */
export function drivenFor(duration: number, plant: PlantModel, record?: InputRecord): Driven {
  if (!record) return { ...withSwitchingFunctions({ model: plant, inputs: new Map() }), start: 0 };
  const { first, last, lastStep } = extentOf(record);
  const period = last - first + lastStep;
  const repeats = last > first && last - first < duration;
  // The copy after the last one that is used gives the end of the interpolation.
  const copies = repeats ? Math.floor(duration / period) + 2 : 1;
  const readings = [...record.values()].reduce((sum, { times }) => sum + times.length, 0);
  if ((copies - 2) * readings > MAX_READINGS)
    throw new InputError(
      `Repeating the inputs for so long passes the limit of ${MAX_READINGS} readings. Shorten the run.`,
    );
  const { model, inputs } = withSwitchingFunctions({ model: plant, inputs: record });
  return { model, inputs: repeated(inputs, first, period, copies), start: first, period: repeats ? period : undefined };
}

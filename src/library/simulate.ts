import { z } from "zod";
import { type DrivenPlant, withSwitchingFunctions } from "../model/assays/switched-plant.ts";
import { buildFlowsheet } from "../model/flowsheet/flowsheet.ts";
import { extentOf, repeated } from "../model/input-record.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { inputSensors, simulate } from "../model/simulate.ts";
import { quantity } from "../plant/fields.ts";
import { InputError } from "../plant/input-error.ts";
import { DAY } from "../plant/time.ts";
import { KINDS } from "../plant/units.ts";
import { MAX_READINGS, recordOf } from "./checked-readings.ts";
import { forCaller } from "./errors.ts";
import { modelOf } from "./handles.ts";
import { callback, checkedOptions, names, written } from "./options.ts";
import type { Plant } from "./plant.ts";
import type { Reading } from "./reading.ts";

export interface SimulationOptions {
  /** How long to run, like `14 d`. */
  for: string;
  /** The time between rows, like `15 min`. */
  every: string;
  /** Of the sensors that drive the plant. The run starts at the first. By default, their typical values. */
  inputs?: Iterable<Reading>;
  /** Names like `tank5.S_NH`, or sensors that measure. By default, all concentrations and flows. */
  columns?: readonly string[];
  /** The relative error allowed in a step. */
  tolerance?: number;
  onWarning?: (message: string) => void;
}

export interface Simulation {
  columns: { name: string; unit: string }[];
  /** Computed as they are taken. Each pass is a new run from the same start. */
  rows: Iterable<{
    /** In milliseconds: on the clock of the inputs, or without any, from 0. */
    time: number;
    /** By column, in its unit. */
    values: Record<string, number>;
  }>;
}

const MAX_DAYS = 36_500;

const span = written("15 min")
  .pipe(quantity(KINDS.duration))
  .transform((days) => Math.round(days * DAY))
  .refine((time) => time >= 1 && time <= MAX_DAYS * DAY, `must lie between 0.001 s and ${MAX_DAYS} d.`);

const optionsSchema = z.object({
  for: span,
  every: span,
  inputs: z.custom<Iterable<Reading>>().optional(),
  columns: names.optional(),
  tolerance: z.number("must lie between 1e-12 and 0.1.").min(1e-12).max(0.1).optional(),
  onWarning: callback<(message: string) => void>().optional(),
});

/** Runs a plant's model alone. */
export function simulatePlant(plant: Plant, options: SimulationOptions): Simulation {
  const described = modelOf(plant);
  const { for: duration, inputs: readings, onWarning: warn, ...rest } = checkedOptions(optionsSchema, options);
  const { model, inputs, start } =
    readings === undefined
      ? { ...withSwitchingFunctions({ model: described, inputs: new Map() }), start: 0 }
      : drive(described, readings, duration, warn);
  const { columns, rows } = simulate(model, { ...rest, duration, inputs, warn });
  const { probes, signals } = buildFlowsheet(model);
  return {
    columns: columns.map((name) => ({ name, unit: (probes.get(name) ?? signals.get(name)).unit.text })),
    rows: {
      *[Symbol.iterator]() {
        try {
          for (const { time, values } of rows)
            yield { time: start + time, values: Object.fromEntries(columns.map((name, i) => [name, values[i]])) };
        } catch (error) {
          throw forCaller(error);
        }
      },
    },
  };
}

function drive(
  described: PlantModel,
  readings: Iterable<Reading>,
  duration: number,
  warn: SimulationOptions["onWarning"],
): DrivenPlant & { start: number } {
  const { plant } = described;
  const wanted = inputSensors(buildFlowsheet(described));
  if (wanted.length === 0)
    throw new InputError(`inputs: no sensor drives ${plant.name}, so they would have no effect.`);
  const record = recordOf(plant, readings, wanted);
  const { first, last, lastStep } = extentOf(record);
  const period = last - first + lastStep;
  const repeats = last > first && last - first < duration;
  // The copy after the last one that is used gives the end of the interpolation.
  const copies = repeats ? Math.floor(duration / period) + 2 : 1;
  if ((copies - 2) * [...record.values()].reduce((sum, { times }) => sum + times.length, 0) > MAX_READINGS)
    throw new InputError(`inputs: repeating them for so long passes the limit of ${MAX_READINGS} readings.`);
  if (repeats) warn?.(`The inputs are shorter than the run, so they repeat every ${+(period / DAY).toPrecision(6)} d.`);
  const { model, inputs } = withSwitchingFunctions({ model: described, inputs: record });
  return { model, inputs: repeated(inputs, first, period, copies), start: first };
}

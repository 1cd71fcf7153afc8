import { z } from "zod";
import { drivenFor, sensorsThatDrive } from "../model/driven-plant.ts";
import { buildFlowsheet } from "../model/flowsheet/flowsheet.ts";
import { MAX_DAYS, simulate, TOLERANCES } from "../model/simulate.ts";
import { quantity } from "../plant/fields.ts";
import { DAY } from "../plant/time.ts";
import { KINDS } from "../plant/units.ts";
import { recordOf } from "./checked-readings.ts";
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

const span = written("15 min")
  .pipe(quantity(KINDS.duration))
  .transform((days) => Math.round(days * DAY))
  .refine((time) => time >= 1 && time <= MAX_DAYS * DAY, `must lie between 0.001 s and ${MAX_DAYS} d.`);

const optionsSchema = z.object({
  for: span,
  every: span,
  inputs: z.custom<Iterable<Reading>>().optional(),
  columns: names.optional(),
  tolerance: z
    .number(`must lie between ${TOLERANCES.join(" and ")}.`)
    .min(TOLERANCES[0])
    .max(TOLERANCES[1])
    .optional(),
  onWarning: callback<(message: string) => void>().optional(),
});

/** Runs a plant's model alone. */
export function simulatePlant(plant: Plant, options: SimulationOptions): Simulation {
  const described = modelOf(plant);
  const { for: duration, inputs: readings, onWarning: warn, ...rest } = checkedOptions(optionsSchema, options);
  const record = readings === undefined ? undefined : recordOf(described.plant, readings, sensorsThatDrive(described));
  const { model, inputs, start, period } = drivenFor(duration, described, record);
  if (period) warn?.(`The inputs are shorter than the run, so they repeat every ${+(period / DAY).toPrecision(6)} d.`);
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

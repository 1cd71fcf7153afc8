import { z } from "zod";
import { LOSSES } from "../estimator/fit/problem.ts";
import { quantity } from "../plant/fields.ts";
import { InputError } from "../plant/input-error.ts";
import { KINDS } from "../plant/units.ts";
import { calibrate, sensorsNeeded } from "../twin/calibration/calibrate.ts";
import { type Experiment, MAX_SEED, MAX_STARTS, type Place, USUAL_SEARCH } from "../twin/calibration/experiment.ts";
import type { ModelResult } from "../twin/calibration/result.ts";
import { runsIn } from "../twin/calibration/runs.ts";
import { recordOf } from "./checked-readings.ts";
import { forCaller } from "./errors.ts";
import { modelOf } from "./handles.ts";
import { callback, checkedOptions, names, written } from "./options.ts";
import type { Plant } from "./plant.ts";
import type { Reading } from "./reading.ts";

export interface FitOptions {
  /** Names like `mu_max_A` and `load`. By default, the plant file's `track`. */
  estimate?: readonly string[];
  /** The measuring sensors to fit. By default, all that have readings. */
  signals?: readonly string[];
  /** How long the model runs before readings count, like `1 d`. */
  warmUp?: string;
  /** Also fits each signal's change over this time, like `2 h`. */
  changes?: string;
  /** `robust` gives outliers less weight. */
  loss?: "squares" | "robust";
  /** How far estimates are expected to lie from their starts: 0.5 is 50 %. */
  prior?: number;
  /** How many points to search from. */
  starts?: number;
  /** Picks those points. */
  seed?: number;
  onProgress?: (message: string) => void;
}

export interface Fit {
  converged: boolean;
  /** In the order of `estimate`. `low` and `high` are the 95 % interval. */
  parameters: { name: string; value: number; low: number; high: number; unit: string; identifiable: boolean }[];
  /** Between the parameters, in their order. */
  correlations: number[][];
  /** How many readings of each sensor counted, and the root mean square of their residuals. */
  signals: { sensor: string; n: number; rmse: number; unit: string }[];
}

const wholeNumber = (lowest: number, highest: number): z.ZodNumber =>
  z.int(`must be a whole number from ${lowest} to ${highest}.`).min(lowest).max(highest);

const optionsSchema = z.object({
  estimate: names.optional(),
  signals: names.optional(),
  warmUp: written("1 d").pipe(quantity(KINDS.duration, "not negative")).optional(),
  changes: written("2 h").pipe(quantity(KINDS.duration)).optional(),
  loss: z.enum(LOSSES, `must be ${LOSSES.join(" or ")}.`).default(USUAL_SEARCH.loss),
  prior: z.number("must be a number above zero.").positive().optional(),
  starts: wholeNumber(1, MAX_STARTS).default(USUAL_SEARCH.starts),
  seed: wholeNumber(0, MAX_SEED).default(USUAL_SEARCH.seed),
  onProgress: callback<(message: string) => void>().optional(),
});

/** Calibrates a plant on its readings, which are one run from the first of them. It blocks until it is done. */
export function fitPlant(plant: Plant, readings: Iterable<Reading>, options: FitOptions = {}): Fit {
  const described = modelOf(plant).plant;
  const { estimate = described.track, signals, onProgress, ...search } = checkedOptions(optionsSchema, options);
  if (!estimate?.length) throw new InputError(`estimate: name something, as the file of ${plant.name} has no track.`);

  const place = inOption("estimate");
  const wishes = estimate.map((name) => ({ name, place }));
  const experiment: Experiment = {
    ...search,
    name: plant.name,
    plant: described,
    rivals: [{ name: described.model, plant: described, parameters: {}, wishes, place }],
    signals: signals?.map((name) => ({ name, place: inOption("signals") })),
    runs: [],
    separately: false,
  };
  const needed = sensorsNeeded(experiment).map(({ name }) => name);
  const data = { name: "The data", series: recordOf(described, readings, needed), dated: true };
  const runs = runsIn(experiment, [data], plant.timezone, { initial: {}, parameters: {}, place });
  try {
    return summaryOf(calibrate(experiment, runs, (line) => onProgress?.(line)).fits[0].models[0]);
  } catch (error) {
    throw forCaller(error);
  }
}

const inOption = (option: string): Place => ({
  at(_, read) {
    try {
      return read();
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${option}: ${error.message}`) : error;
    }
  },
});

function summaryOf({ converged, parameters, correlations, signals }: ModelResult): Fit {
  return {
    converged,
    parameters: parameters.map(({ name, value, low, high, unit, identifiable }) => ({
      name,
      value,
      low,
      high,
      unit,
      identifiable,
    })),
    correlations,
    signals: signals.map(({ sensor, n, rmse, unit }) => ({ sensor, n, rmse, unit })),
  };
}

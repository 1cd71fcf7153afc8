import { dirname, isAbsolute, join, resolve } from "node:path";
import { z } from "zod";
import { LOSSES } from "../../estimator/fit/problem.ts";
import { field, flag, formatVersion, quantity } from "../../plant/fields.ts";
import { InputError } from "../../plant/input-error.ts";
import { type Plant, parsePlant } from "../../plant/plant.ts";
import { KINDS } from "../../plant/units.ts";
import { type Path, YamlFile } from "../../plant/yaml-file.ts";

export const MAX_STARTS = 1000;
export const MAX_SEED = 2 ** 31 - 1;
export const USUAL_SEARCH = { loss: "squares", starts: 6, seed: 1 } as const;
const MAX_RUNS = 200;
const MAX_MODELS = 20;

export function wholeNumber(lowest: number, highest: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= lowest && Number(text) <= highest) return Number(text);
    throw new InputError(`must be a whole number from ${lowest} to ${highest}.`);
  };
}

const label = z.string().regex(/^[^\p{Cc}]{1,128}$/u, "must be 1 to 128 characters, with no control characters.");
const values = z.record(z.string(), z.string()).default({});
const prior = quantity(KINDS.number).optional();
const warmUp = quantity(KINDS.duration, "not negative").optional();

/** A list of names, or the names with settings, which may be left empty. */
function named<T>(settings: z.ZodType<T>): z.ZodType<Record<string, T>> {
  const asSettings = (given: unknown): unknown =>
    Array.isArray(given) && given.every((name) => typeof name === "string")
      ? Object.fromEntries(given.map((name) => [name, {}]))
      : given;
  return z.preprocess(
    asSettings,
    z.record(
      z.string(),
      z.preprocess((given) => given || {}, settings),
    ),
  );
}

const wishSchema = z.strictObject({
  start: z.string().optional(),
  bounds: z.tuple([z.string(), z.string()], "must be [lowest, highest].").optional(),
  per: z.enum(["run"]).optional(),
  prior,
});

const runSchema = z.strictObject({
  name: label.optional(),
  file: z.string().optional(),
  from: z.string().optional(),
  to: z.string().optional(),
  warmUp,
  initial: values,
  parameters: values,
});

const rivalSchema = z.strictObject({
  name: label.optional(),
  model: z.string().optional(),
  plant: z.string().optional(),
  parameters: values,
  estimate: named(wishSchema).default({}),
});

const experimentSchema = z.strictObject({
  version: formatVersion,
  name: label.optional(),
  plant: z.string(),
  estimate: named(wishSchema).default({}),
  signals: named(z.strictObject({ noise: z.string().optional() })).optional(),
  runs: z.array(runSchema).max(MAX_RUNS, `may list at most ${MAX_RUNS} runs.`).default([]),
  separately: flag.default(false),
  models: z.array(rivalSchema).max(MAX_MODELS, `may list at most ${MAX_MODELS} models.`).default([]),
  warmUp,
  changes: quantity(KINDS.duration).optional(),
  loss: z.enum(LOSSES).default(USUAL_SEARCH.loss),
  prior,
  starts: field(wholeNumber(1, MAX_STARTS)).default(USUAL_SEARCH.starts),
  seed: field(wholeNumber(0, MAX_SEED)).default(USUAL_SEARCH.seed),
});

/** Where a setting was given: in a file, or on the command line. */
export interface Place {
  /** Runs `read`, and gives any InputError of it this place. */
  at<T>(path: Path, read: () => T): T;
}

export const placeIn = (file: YamlFile, ...base: Path): Place => ({
  at: (path, read) => file.at([...base, ...path], read),
});

export function refuse(place: Place, path: Path, message: string): never {
  return place.at(path, () => {
    throw new InputError(message);
  });
}

/** Something to estimate, as the user put it. */
export type Wish = z.output<typeof wishSchema> & { name: string; place: Place };
export type RunSettings = z.output<typeof runSchema> & { place: Place; days?: number };
export type SignalSettings = { name: string; noise?: string; place: Place };

export interface Rival {
  name: string;
  plant: Plant;
  /** A built-in model or a path, in place of the plant file's. */
  model?: string;
  parameters: Record<string, string>;
  wishes: Wish[];
  place: Place;
}

type Settings = z.output<typeof experimentSchema>;

export interface Experiment
  extends Pick<Settings, "separately" | "warmUp" | "changes" | "loss" | "prior" | "starts" | "seed"> {
  name: string;
  plant: Plant;
  rivals: Rival[];
  runs: RunSettings[];
  /** By default, every measuring sensor that has readings. */
  signals?: SignalSettings[];
}

/** Reads an experiment file. A plant file is an experiment that estimates what the plant tracks. */
export function readExperiment(path: string): Experiment {
  const file = YamlFile.read(path);
  const keys = file.parse(z.record(z.string(), z.unknown()));
  return "plant" in keys || "estimate" in keys
    ? fromSettings(file, file.parse(experimentSchema))
    : fromPlant(parsePlant(file));
}

function fromPlant(plant: Plant): Experiment {
  const wishes = (plant.track ?? []).map((name, i) => ({ name, place: placeIn(plant.file, "track", i) }));
  const rival = { name: plant.model, plant, parameters: {}, wishes, place: placeIn(plant.file) };
  return {
    ...experimentSchema.parse({ plant: "" }),
    name: plant.name,
    plant,
    rivals: [rival],
    signals: undefined,
    runs: [],
  };
}

function fromSettings(file: YamlFile, settings: Settings): Experiment {
  const beside = (path: string): string => (isAbsolute(path) ? path : join(dirname(file.name), path));
  const plantAt = (place: Place, path: string): Plant =>
    parsePlant(place.at(["plant"], () => YamlFile.read(beside(path))));
  const placed = <T>(entries: Record<string, T>, ...base: Path): (T & { name: string; place: Place })[] =>
    Object.entries(entries).map(([name, entry]) => ({ ...entry, name, place: placeIn(file, ...base, name) }));

  const plant = plantAt(placeIn(file), settings.plant);
  const listed = settings.models.length > 0 ? settings.models : [rivalSchema.parse({})];
  const rivals = listed.map((entry, i): Rival => {
    const place = settings.models.length > 0 ? placeIn(file, "models", i) : placeIn(file);
    const common = placed(settings.estimate, "estimate").filter(({ name }) => !Object.hasOwn(entry.estimate, name));
    return {
      name: entry.name ?? entry.model ?? entry.plant ?? plant.model,
      plant: entry.plant === undefined ? plant : plantAt(place, entry.plant),
      model: entry.model,
      parameters: entry.parameters,
      wishes: [...common, ...placed(entry.estimate, "models", i, "estimate")],
      place,
    };
  });
  for (const [i, rival] of rivals.entries()) {
    if (rivals.findIndex(({ name }) => name === rival.name) < i)
      refuse(rival.place, [], "give each model a name of its own.");
    if (/\.ya?ml$/i.test(rival.model ?? "")) rival.model = resolve(beside(rival.model ?? ""));
  }
  return {
    ...settings,
    name: settings.name ?? plant.name,
    plant,
    rivals,
    runs: settings.runs.map((run, i) => ({ ...run, place: placeIn(file, "runs", i) })),
    signals: settings.signals && placed(settings.signals, "signals"),
  };
}

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { z } from "zod";
import { PlantModel } from "../../model/plant-model.ts";
import { findModel } from "../../model/process/load.ts";
import { InputError, quoted } from "../../plant/input-error.ts";
import { type Plant, parsePlant } from "../../plant/plant.ts";
import { YamlFile } from "../../plant/yaml-file.ts";

/** A plant or model file, with the user's model files that it names, by the name that it gives them. */
export interface PackedFile {
  name: string;
  text: string;
  models: Record<string, PackedFile>;
}

/** Of files that name files. A model's chain of extensions is shorter. */
export const MAX_DEPTH = 10;
/** Room for names that start with `../`. */
const HEADROOM = join(..."abcdefgh");

const isModelPath = (key: string, value: unknown): value is string =>
  (key === "model" || key === "extends") && typeof value === "string" && /\.ya?ml$/i.test(value);

/** The file's settings as JSON, which is YAML too, with each path of a model file replaced. */
const withPaths = (file: YamlFile, replace: (path: string) => string): string =>
  JSON.stringify(file.parse(z.unknown()), (key, value) => (isModelPath(key, value) ? replace(value) : value));

function pathsIn(file: YamlFile): string[] {
  const paths = new Set<string>();
  withPaths(file, (path) => {
    paths.add(path);
    return path;
  });
  return [...paths];
}

export function pack(file: YamlFile, depth = 0): PackedFile {
  if (depth === MAX_DEPTH) throw new InputError(`${file.name}: model files name each other in a circle.`);
  const models = pathsIn(file).map((path) => [path, pack(YamlFile.read(findModel(path, file.name)), depth + 1)]);
  return { name: basename(file.name), text: file.text, models: Object.fromEntries(models) };
}

/** The plant's settings alone, for which no model file is read. */
export const plantOf = ({ name, text }: PackedFile): Plant => parsePlant(new YamlFile(name, text));

/** Models are read from disk, so they are laid out in a folder of their own, which no name in them leads out of. */
export async function withModels<T>(packed: PackedFile[], work: (models: PlantModel[]) => Promise<T>): Promise<T> {
  if (packed.every(({ name, text }) => pathsIn(new YamlFile(name, text)).length === 0))
    return work(packed.map((files) => new PlantModel(plantOf(files))));
  const folder = mkdtempSync(join(tmpdir(), "sludgetwin-models-"));
  try {
    return await work(packed.map((files) => unpack(files, folder)));
  } catch (error) {
    if (error instanceof InputError) error.message = error.message.replaceAll(folder + sep, "");
    throw error;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function unpack(packed: PackedFile, folder: string): PlantModel {
  const path = freshPath(folder, "plant.yaml");
  const file = layOut(packed, path, folder);
  const plant = parsePlant(YamlFile.read(path));
  // The fingerprint comes from the text, and the name in `structure` events from the model's path: both as they were.
  const structure = plant.structure && { name: plantOf(packed).model, ...plant.structure };
  return new PlantModel({ ...plant, file, structure });
}

const freshPath = (folder: string, name: string): string => join(mkdtempSync(folder + sep), HEADROOM, name);

/** Gives the file as it was written, before any name in it was pointed at a copy. */
function layOut({ name, text, models }: PackedFile, path: string, folder: string): YamlFile {
  const file = write(path, text, name);
  let moved = false;
  const contained = withPaths(file, (named) => {
    if (!Object.hasOwn(models, named))
      throw new InputError(`${name} names the model file ${quoted(named)}, which the incident does not hold.`);
    const beside = findModel(named, path);
    const stays = !isAbsolute(named) && beside.startsWith(folder + sep);
    const copy = stays ? beside : freshPath(folder, "model.yaml");
    layOut(models[named], copy, folder);
    moved ||= !stays;
    return stays ? named : copy;
  });
  write(path, moved ? contained : text, name);
  return file;
}

/** Reads it back, so that what is checked is what the model's loader will see. */
function write(path: string, text: string, name: string): YamlFile {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  } catch (error) {
    throw new InputError(`${quoted(name)} cannot be unpacked (${(error as NodeJS.ErrnoException).code}).`);
  }
  return YamlFile.read(path);
}

import { fileURLToPath } from "node:url";
import { InputError } from "../plant/input-error.ts";
import { MAX_BYTES, YamlFile } from "../plant/yaml-file.ts";
import { handleFor } from "./handles.ts";

/** A plant file, checked against its process model. It holds no state, so one serves any number of runs. */
export interface Plant {
  readonly name: string;
  readonly timezone: string;
  readonly sensors: readonly {
    readonly name: string;
    /** That of its readings. */
    readonly unit: string;
    /** Such as `aerobic.S_NH`. A sensor without it is an input, or is only recorded. */
    readonly measures?: string;
  }[];
}

/** Reads a plant file. */
export function loadPlant(path: string | URL): Plant {
  return handleFor(YamlFile.read(pathOf(path)));
}

/** Reads the text of a plant file. Errors name `path`, and a model file of its own is looked for from there. */
export function parsePlant(text: string, path: string | URL = "plant.yaml"): Plant {
  const name = pathOf(path);
  if (typeof text !== "string") throw new InputError("parsePlant takes the text of a plant file, as a string.");
  if (Buffer.byteLength(text) > MAX_BYTES) throw new InputError(`${name}: larger than the limit of 256 KiB.`);
  return handleFor(new YamlFile(name, text));
}

function pathOf(path: string | URL): string {
  if (typeof path === "string") return path;
  if (path instanceof URL && path.protocol === "file:") return fileURLToPath(path);
  throw new InputError("A plant file's path must be a string or a file: URL.");
}

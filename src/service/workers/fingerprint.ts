import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { z } from "zod";
import type { PlantModel } from "../../model/plant-model.ts";
import { findModel } from "../../model/process/load.ts";
import { modelSchema } from "../../model/process/schema.ts";
import { RecentlyUsed } from "../../model/recently-used.ts";
import { YamlFile } from "../../plant/yaml-file.ts";
import { Reactor } from "../../twin/reactor/reactor.ts";

/** These say where readings come from or when to alarm, or serve other commands. What the twin has learnt holds without them. */
const UNSEEN = { ofPlant: ["mqtt", "planning", "alarms"], ofSensor: ["topic", "mqtt", "column"] };

const plantSettings = z.looseObject({ sensors: z.record(z.string(), z.looseObject({})).default({}) });
const modelSettings = new RecentlyUsed<{ settings: unknown; parent?: string }>(16);

/** Changes when a stored state may no longer suit the plant. Comments and spacing in the files play no part. */
export function fingerprintOf(model: PlantModel): string {
  const { file, model: own, structure } = model.plant;
  const { sensors, ...rest } = file.parse(plantSettings);
  const instruments = Object.entries(sensors).map(([name, entry]) => [name, without(entry, UNSEEN.ofSensor)]);
  const references = [own, ...Object.values(structure?.rivals ?? {}).map((rival) => rival.model)];
  const models = references.flatMap((reference) => modelFiles(reference, file.name));
  const settings = [without(rest, UNSEEN.ofPlant), instruments, ...models];
  const layout = new Reactor(model).system.states.map(({ name }) => name);
  return createHash("sha256")
    .update(JSON.stringify([settings, layout]))
    .digest("hex");
}

function without(settings: object, keys: string[]): unknown {
  return Object.entries(settings).filter(([key]) => !keys.includes(key));
}

function modelFiles(reference: string | undefined, from: string): unknown[] {
  if (reference === undefined) return [];
  const path = findModel(reference, from);
  const { settings, parent } = modelSettings.get(readFileSync(path, "latin1"), () => {
    const file = YamlFile.read(path);
    return { settings: file.parse(z.unknown()), parent: file.parse(modelSchema).extends };
  });
  return [settings, ...modelFiles(parent, path)];
}

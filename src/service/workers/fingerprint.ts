import { createHash } from "node:crypto";
import { z } from "zod";
import type { PlantModel } from "../../model/plant-model.ts";
import { findModel } from "../../model/process/load.ts";
import { modelSchema } from "../../model/process/schema.ts";
import { YamlFile } from "../../plant/yaml-file.ts";
import { Reactor } from "../../twin/reactor/reactor.ts";

/** Changes when a stored state may no longer suit the plant. Comments and spacing in the files play no part. */
export function fingerprintOf(model: PlantModel): string {
  const { file, model: reference } = model.plant;
  const settings = [file, ...modelFiles(reference, file)].map((each) => each.parse(z.unknown()));
  const layout = new Reactor(model).system.states.map(({ name }) => name);
  return createHash("sha256")
    .update(JSON.stringify([settings, layout]))
    .digest("hex");
}

function modelFiles(reference: string | undefined, from: YamlFile): YamlFile[] {
  if (reference === undefined) return [];
  const file = YamlFile.read(findModel(reference, from.name));
  return [file, ...modelFiles(file.parse(modelSchema).extends, file)];
}

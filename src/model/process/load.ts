import { readdirSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError, quoted, suggest } from "../../plant/input-error.ts";
import { YamlFile } from "../../plant/yaml-file.ts";
import { RecentlyUsed } from "../recently-used.ts";
import { assembleModel, type ModelLayer } from "./assemble.ts";
import { checkBalances } from "./balance.ts";
import type { ProcessModel } from "./model.ts";
import { modelSchema } from "./schema.ts";

const BUILT_IN = fileURLToPath(new URL("../../../models", import.meta.url));
const MAX_EXTENSIONS = 8;

const assembled = new RecentlyUsed<ProcessModel>(16);

export function builtInModels(): string[] {
  return readdirSync(BUILT_IN).flatMap((file) => /^(.+)\.yaml$/.exec(file)?.[1] ?? []);
}

/** `reference` is a built-in model's name, or a path from the folder of the file `from`. */
export function findModel(reference: string, from: string): string {
  if (/\.ya?ml$/i.test(reference)) return isAbsolute(reference) ? reference : join(dirname(from), reference);
  const names = builtInModels();
  if (names.includes(reference)) return join(BUILT_IN, `${reference}.yaml`);
  throw new InputError(
    `${quoted(reference)} is neither a built-in model nor a .yaml file. ${suggest(reference, names)}`,
  );
}

export function loadModel(file: YamlFile): ProcessModel {
  const layers: ModelLayer[] = [{ file, settings: file.parse(modelSchema) }];
  for (let [child] = layers; child.settings.extends !== undefined; [child] = layers) {
    const { file: childFile, settings } = child;
    if (layers.length > MAX_EXTENSIONS)
      childFile.fail(["extends"], `goes in a circle, or deeper than the limit of ${MAX_EXTENSIONS} files.`);
    const parent = childFile.at(["extends"], () => YamlFile.read(findModel(String(settings.extends), childFile.name)));
    layers.unshift({ file: parent, settings: parent.parse(modelSchema) });
  }
  return assembled.get(JSON.stringify(layers.map(({ file }) => [file.name, file.text])), () => {
    const model = assembleModel(layers);
    checkBalances(model);
    return model;
  });
}

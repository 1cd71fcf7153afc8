import { createHash } from "node:crypto";
import type { PlantModel } from "../../model/plant-model.ts";
import { InputError } from "../../plant/input-error.ts";
import { type Outline, outlineOf } from "./outline.ts";

const LONGEST_UID = 40;

/** Plants whose dashboards would come out alike. They share them, through the variable `plant`. */
export interface Design extends Outline {
  /** Sorted, so that the order of the files changes nothing. */
  plants: string[];
}

export type Screen = "live" | "kinetics" | "respirometer" | "incidents";

export function designsOf(models: PlantModel[]): Design[] {
  const designs = new Map<string, Design>();
  const sorted = models.toSorted((a, b) => (a.plant.name < b.plant.name ? -1 : 1));
  for (const [i, model] of sorted.entries()) {
    const { name, file } = model.plant;
    if (name === sorted[i + 1]?.plant.name)
      throw new InputError(
        `${file.name} and ${sorted[i + 1].plant.file.name} both name the plant ${name}. Rename one.`,
      );
    const outline = outlineOf(model);
    const key = JSON.stringify(outline);
    if (!designs.get(key)?.plants.push(name)) designs.set(key, { ...outline, plants: [name] });
  }
  return [...designs.values()];
}

export function labelOf({ plants }: Design): string {
  return plants.length === 1 ? plants[0] : `${plants[0]} and ${plants.length - 1} alike`;
}

/** Also the file's name, so it must stay distinct where case is not told apart. */
export function uidOf(screen: Screen, { plants: [plant] }: Design): string {
  const uid = `sludgetwin-${screen}-${plant}`;
  const plain = uid.toLowerCase().replace(/[^a-z0-9_-]/g, "");
  if (plain === uid && uid.length <= LONGEST_UID) return uid;
  const digest = createHash("sha256").update(plant).digest("hex").slice(0, 10);
  return `${plain.slice(0, LONGEST_UID - digest.length - 1)}-${digest}`;
}

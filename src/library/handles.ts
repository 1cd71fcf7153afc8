import { buildFlowsheet } from "../model/flowsheet/flowsheet.ts";
import { PlantModel } from "../model/plant-model.ts";
import { InputError } from "../plant/input-error.ts";
import { parsePlant } from "../plant/plant.ts";
import type { YamlFile } from "../plant/yaml-file.ts";
import type { Plant } from "./plant.ts";

// Kept beside the plants that users hold, so that no program can come to rely on a model's shape.
const models = new WeakMap<Plant, PlantModel>();

export function handleFor(file: YamlFile): Plant {
  const model = new PlantModel(parsePlant(file));
  // So that a fault in the file shows on loading, and not at its first use.
  buildFlowsheet(model);
  const { name, timezone, sensors } = model.plant;
  const listed = [...sensors.values()].map(({ name, unit, measures }) => ({ name, unit: unit.text, measures }));
  const plant = Object.freeze({ name, timezone, sensors: Object.freeze(listed.map((each) => Object.freeze(each))) });
  models.set(plant, model);
  return plant;
}

export function modelOf(plant: Plant): PlantModel {
  const model = models.get(plant);
  if (model) return model;
  throw new InputError("The plant must be one that loadPlant or parsePlant returned, and not a copy of it.");
}

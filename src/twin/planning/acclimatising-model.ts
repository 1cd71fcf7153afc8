import { PlantModel } from "../../model/plant-model.ts";
import { findModel, loadModel } from "../../model/process/load.ts";
import type { Parameter, ProcessModel } from "../../model/process/model.ts";
import type { Planning } from "../../plant/planning.ts";
import type { Plant } from "../../plant/plant.ts";
import { YamlFile } from "../../plant/yaml-file.ts";

const SECTION = ["planning", "acclimatisation"];

/** The names of models/acclimatisation.yaml on which planning rests. A model that extends it has them too. */
const NEEDED = "S1 COD r_O K_S1 K_I K_S1_acc K_I_acc K_S1_0 K_S1_acc_max K_I_0 K_I_acc_max f_S1_acc f_I_acc".split(" ");

const lacking = ({ components, parameters, definitions }: ProcessModel): string[] =>
  NEEDED.filter((name) => !components.has(name) && !parameters.has(name) && !definitions.has(name));

/** The plant under a model in which K_S1 and K_I are states. A twin usually tracks them as parameters instead. */
export function acclimatisingModel(own: PlantModel, settings: Planning["acclimatisation"]): PlantModel {
  const { plant } = own;
  const name = settings.model ?? (plant.model === "surfactant" ? "acclimatisation" : plant.model);
  const place = settings.model === undefined ? ["model"] : [...SECTION, "model"];
  const process = loadModel(plant.file.at(place, () => YamlFile.read(findModel(name, plant.file.name))));
  const [lacks] = lacking(process);
  if (lacks)
    plant.file.fail(
      place,
      `${name} has no ${lacks}. Planning needs the model surfactant or acclimatisation, or one that extends acclimatisation.`,
    );

  const kept = Object.entries(plant.parameters).filter(([parameter]) => process.parameters.has(parameter));
  const planned = (parameters: Plant["parameters"], file: YamlFile): PlantModel =>
    new PlantModel({ ...plant, file, model: name, parameters, track: [], limits: {} });
  // Alone first, so that a fault among these is shown in their own section.
  planned(settings.parameters, plant.file.overriddenAt(SECTION, ["parameters"]));
  const model = planned({ ...Object.fromEntries(kept), ...settings.parameters }, plant.file);
  if (!(plateausOf(model).K_S1 > 0))
    plant.file.fail(["parameters", "K_S1_acc_max"], "K_S1 cannot fall to zero. Keep K_S1_acc_max below K_S1_0.");
  return model;
}

export const constantIn = (model: PlantModel, name: string): number =>
  model.nominal(model.process.parameters.get(name) as Parameter);

/** The two constants that acclimatisation moves, in mg/l. */
export interface Affinities {
  K_S1: number;
  K_I: number;
}

export function plateausOf(model: PlantModel): Affinities {
  return {
    K_S1: constantIn(model, "K_S1_0") - constantIn(model, "K_S1_acc_max"),
    K_I: constantIn(model, "K_I_0") + constantIn(model, "K_I_acc_max"),
  };
}

/** Carvalho et al. (2004) call a sludge acclimatised when each is within 10 % of its plateau. */
export function readyAt(model: PlantModel): Affinities {
  const { K_S1, K_I } = plateausOf(model);
  return { K_S1: 1.1 * K_S1, K_I: 0.9 * K_I };
}

/** A copy with another layout, or with other values of some parameters. The model file is not read again. */
export function varied(model: PlantModel, layout: Partial<Plant>, values: Iterable<[string, number]> = []): PlantModel {
  const changes = { plant: { ...model.plant, ...layout }, values: new Map([...model.values, ...values]) };
  return Object.assign(Object.create(PlantModel.prototype), model, changes);
}

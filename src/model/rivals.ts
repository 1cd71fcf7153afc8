import { PlantModel } from "./plant-model.ts";

/** The plant under each of its rival models. One with the plant's own process model inherits its parameters. */
export function rivalModels({ plant }: PlantModel): Map<string, PlantModel> {
  const { structure, file } = plant;
  return new Map(
    Object.entries(structure?.rivals ?? {}).map(([name, rival]) => {
      const path = ["structure", "rivals", name];
      if (name === (structure?.name ?? plant.model))
        file.fail(path, "the plant's own model has this name. Choose another.");
      const inherits = rival.model === undefined;
      const model = new PlantModel({
        ...plant,
        file: file.overriddenAt(path, Object.keys(rival)),
        model: rival.model ?? plant.model,
        parameterSet: rival.parameterSet ?? (inherits ? plant.parameterSet : undefined),
        parameters: { ...(inherits && plant.parameters), ...rival.parameters },
        track: rival.track,
        limits: {},
      });
      return [name, model];
    }),
  );
}

import { PlantModel } from "../../model/plant-model.ts";
import { findModel } from "../../model/process/load.ts";
import type { Parameter } from "../../model/process/model.ts";
import { readQuantity } from "../../plant/fields.ts";
import { InputError, quoted, suggest } from "../../plant/input-error.ts";
import type { Plant } from "../../plant/plant.ts";
import { fromInternal } from "../../plant/units.ts";
import { type Rival, type RunSettings, refuse } from "./experiment.ts";

/** The plant under a rival's model. What the plant file says of names that this model lacks is left out. */
export function rivalModel({ plant, model, parameters, place }: Rival): PlantModel {
  let own = new PlantModel(plant);
  if (model !== undefined && model !== plant.model) {
    place.at(["model"], () => findModel(model, plant.file.name));
    const { process } = new PlantModel({ ...plant, model, parameterSet: undefined, parameters: {} });
    own = new PlantModel({
      ...plant,
      model,
      parameterSet: process.sets.has(plant.parameterSet ?? "") ? plant.parameterSet : undefined,
      parameters: only(plant.parameters, process.parameters),
      tanks: plant.tanks.map((tank) => ({ ...tank, initial: only(tank.initial, process.components) })),
      track: [],
      limits: {},
    });
  }
  for (const [name, text] of Object.entries(parameters)) {
    const known = own.process.parameters;
    const parameter =
      known.get(name) ??
      refuse(place, ["parameters", name], `is no parameter of this model. ${suggest(name, known.keys())}`);
    place.at(["parameters", name], () => checkValue(parameter, text));
  }
  return new PlantModel({ ...own.plant, parameters: { ...own.plant.parameters, ...parameters } });
}

/** With rivals, a run may give values that only some of them have. A name that none has is a slip. */
export function checkRunNames({ initial, parameters, place }: RunSettings, models: PlantModel[]): void {
  const known = {
    initial: new Set(models.flatMap(concentrationsIn)),
    parameters: new Set(models.flatMap(({ process }) => [...process.parameters.keys()])),
  };
  for (const [key, given] of [
    ["initial", initial],
    ["parameters", parameters],
  ] as const)
    for (const name of Object.keys(given))
      if (!known[key].has(name)) refuse(place, [key, name], `${quoted(name)} is unknown. ${suggest(name, known[key])}`);
}

export function concentrationsIn({ plant, process }: PlantModel): string[] {
  return plant.tanks.flatMap((tank) => [...process.components.keys()].map((name) => `${tank.name}.${name}`));
}

/** The model with a run's own values. An estimated initial value that nothing gives is added, so that it has a dial. */
export function runModel(model: PlantModel, run: RunSettings, { wishes }: Rival): PlantModel {
  const { plant, process } = model;
  const parameters = only(run.parameters, process.parameters);
  for (const [name, text] of Object.entries(parameters))
    run.place.at(["parameters", name], () => checkValue(model.parameter([], name), text));

  const tanks = plant.tanks.map((tank): Plant["tanks"][number] => {
    const initial = { ...tank.initial };
    for (const { name, unit } of process.components.values()) {
      const key = `${tank.name}.${name}`;
      const wish = wishes.find((each) => each.name === `${key}(0)`);
      if (Object.hasOwn(run.initial, key)) {
        run.place.at(["initial", key], () => readQuantity(run.initial[key], unit, "any"));
        initial[name] = run.initial[key];
      } else if (wish && !Object.hasOwn(initial, name)) {
        const start =
          wish.start ?? refuse(wish.place, [], `${wish.name} needs a first guess. Give it under the tank's initial.`);
        wish.place.at(["start"], () => readQuantity(start, unit, "any"));
        initial[name] = start;
      }
    }
    return { ...tank, initial };
  });
  return new PlantModel({ ...plant, tanks, parameters: { ...plant.parameters, ...parameters } });
}

function checkValue({ unit, bounds }: Parameter, text: string): void {
  const value = readQuantity(text, unit, "any");
  if (bounds[0] <= value && value <= bounds[1]) return;
  const [low, high] = bounds.map((bound) => Number(fromInternal(bound, unit).toPrecision(6)));
  throw new InputError(`${text} is outside what the model allows, ${low} to ${high} ${unit.text}. Check the unit.`);
}

function only(entries: Record<string, string>, known: ReadonlyMap<string, unknown>): Record<string, string> {
  return Object.fromEntries(Object.entries(entries).filter(([name]) => known.has(name)));
}

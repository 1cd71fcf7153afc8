import { DAY } from "../../plant/time.ts";
import { KINDS } from "../../plant/units.ts";
import { PlantModel } from "../plant-model.ts";
import { constantSeries, type Series } from "../series.ts";
import { typicalOf } from "../simulate.ts";
import { meanSwitching, SWITCHING_FUNCTIONS, switchingByCycle } from "./switching.ts";

export interface DrivenPlant {
  model: PlantModel;
  inputs: ReadonlyMap<string, Series>;
}

/**
 * In a model that has switching functions in place of oxygen, as Derco's Models 3 and 4 have, a tank's measured
 * oxygen gives them: for each cycle if the model has a cycle time t_c. Any other plant is returned as it is.
 */
export function withSwitchingFunctions({ model, inputs }: DrivenPlant): DrivenPlant {
  const { plant, process } = model;
  const switched = [...SWITCHING_FUNCTIONS, "K_OH", "K_OA"].every((name) => process.parameters.has(name));
  const source = plant.tanks.find(({ aeration }) => aeration?.oxygen !== undefined)?.aeration?.oxygen;
  if (!switched || source === undefined) return { model, inputs };
  if (plant.tanks.length > 1)
    plant.file.fail(["tanks"], "switching functions describe one tank. Merge the tanks, or use a model with oxygen.");
  for (const name of SWITCHING_FUNCTIONS) {
    if (name in plant.parameters || plant.sensors.has(name))
      plant.file.fail(["tanks", 0, "aeration"], `oxygen gives ${name}. Remove either this or your own ${name}.`);
  }

  const level = typeof source === "number" ? source : typicalOf(model, source);
  const oxygen = inputs.get(String(source)) ?? (level === undefined ? undefined : constantSeries(level));
  if (!oxygen) return { model, inputs };
  const value = (name: string): number => model.nominal(model.parameter([], name));
  const affinities = { K_OH: value("K_OH"), K_OA: value("K_OA") };
  const cycle = process.parameters.has("t_c") ? Math.round(value("t_c") * DAY) : undefined;

  // Their means are their typical values, so that both models start from the same steady state.
  const typical = meanSwitching(oxygen.values, affinities);
  const sensors = new Map(plant.sensors);
  const parameters = { ...plant.parameters };
  for (const name of SWITCHING_FUNCTIONS) {
    sensors.set(name, { name, unit: KINDS.number, typical: typical[name], topic: name });
    parameters[name] = name;
  }
  return {
    model: new PlantModel({ ...plant, sensors, parameters }),
    inputs: new Map([...inputs, ...Object.entries(switchingByCycle(oxygen, affinities, cycle))]),
  };
}

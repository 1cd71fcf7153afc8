import { constantOf } from "../../model/algebra/term.ts";
import { buildFlowsheet } from "../../model/flowsheet/flowsheet.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { KINDS, toInternal } from "../../plant/units.ts";
import { rounded } from "./wording.ts";

/** Entries of a plant file that are valid, but cannot do what was meant. `means` are the sensors', where measured. */
export function fileDoubts(model: PlantModel, means: ReadonlyMap<string, number>): string[] {
  const doubts = [...influentDoubts(model, means), ...constantQuantities(model)];
  if (model.plant.cycle && !hasSludge(model))
    doubts.push("The reactor starts with no sludge. Give its biomass under the tank's initial.");
  return doubts;
}

function influentDoubts(model: PlantModel, means: ReadonlyMap<string, number>): string[] {
  const { plant, process } = model;
  const level = (key: string): number => {
    const text = plant.influent?.[key];
    if (text === undefined) return Number.NaN;
    const source = model.source(["influent", key], text, process.components.get(key)?.unit ?? KINDS.concentration);
    if (typeof source === "number") return source;
    const { typical = Number.NaN, unit = KINDS.concentration } = plant.sensors.get(source) ?? {};
    return toInternal(means.get(source) ?? typical, unit);
  };
  const [ammonium, TKN] = [level("ammonium") || level(process.roles.ammonium ?? ""), level("TKN")];
  if (!(ammonium > TKN)) return [];
  return [
    `The influent's ammonium, ${rounded(ammonium)} mg N/l, is more than its TKN, ${rounded(TKN)}, which includes it. Are they swapped, or is the ammonium in mg NH4/l?`,
  ];
}

function constantQuantities(model: PlantModel): string[] {
  const { limits, sensors, settler } = model.plant;
  // With every dial free, a quantity is constant only if nothing can move it.
  const { signals } = buildFlowsheet(model, { isFree: () => true });
  const uses = [
    ...Object.keys(limits).map((name) => [name, `The limit on ${name} can never raise an alarm`]),
    ...[...sensors.values()].flatMap(({ name, measures }) =>
      measures ? [[measures, `${name} tells the twin nothing`]] : [],
    ),
  ];
  return uses
    .filter(([quantity]) => constantOf(signals.get(quantity).term) === 0)
    .map(([quantity, doubt]) =>
      quantity.startsWith("effluent.") && settler && !settler.layers
        ? `${doubt}: a settler without layers loses no solids. Add settler.layers.`
        : `${doubt}: in this model ${quantity} is always zero.`,
    );
}

/** A batch reactor has no steady state to take its sludge from. */
function hasSludge({ plant, process }: PlantModel): boolean {
  const solids = [...process.components.values()].filter(({ phase }) => phase === "particulate");
  return solids.length === 0 || solids.some(({ name, initial }) => initial || name in plant.tanks[0].initial);
}

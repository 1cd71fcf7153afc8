import type { PlantModel } from "../../model/plant-model.ts";
import type { Population } from "../../plant/events.ts";

export const POPULATIONS = ["nitrifiers", "heterotrophs"] as const;

export type ByPopulation = Record<Population, number>;

/** A toxic inflow. Its strength is the influent's concentration over each population's IC50. */
export interface ToxicLoad {
  since: number;
  until: number;
  strength: ByPopulation;
}

/** How an unknown toxicant is taken to act on one population. */
export interface Response {
  parameter: string;
  slope: number;
  /** In 1/d. */
  decay: number;
  kills: number;
  /** The plant file's toxicant that these come from, with its IC50 in mg/l. */
  like?: { name: string; IC50: number };
}

/** A dose-response curve says little past this loss: the true strength may be far greater. */
export const SATURATION = 0.95;

/** Like the plant file's first toxicant, or else with a plain hyperbola and no decay. Undefined if the model lacks the population. */
export function responseOf(
  { plant, process, doseResponses }: PlantModel,
  population: Population,
): Response | undefined {
  const parameter = population === "nitrifiers" ? process.roles.nitrifierGrowth : "mu_max_H";
  if (!parameter || !process.parameters.has(parameter)) return undefined;
  const curve = doseResponses.find((each) => each.parameter === parameter);
  if (!curve) return { parameter, slope: 1, decay: 0, kills: 0 };
  const { toxicant: name, IC50, slope, kills } = curve;
  return { parameter, slope, kills, decay: plant.toxicants[name].decay, like: { name, IC50 } };
}

/** The concentration, over the IC50, that takes away this share of the activity. */
export function strengthFor(model: PlantModel, population: Population, loss: number): number {
  const lost = Math.max(0, Math.min(SATURATION, loss));
  return (lost / (1 - lost)) ** (1 / (responseOf(model, population)?.slope ?? 1));
}

import { sum } from "../../estimator/fit/statistics.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { InputError } from "../../plant/input-error.ts";
import type { Planning } from "../../plant/planning.ts";
import { currencyOf, pricesOf } from "../../plant/prices.ts";
import { type AcclimatisationPlan, planAcclimatisation, runningPrices } from "./acclimatisation-plan.ts";
import { readyAt } from "./acclimatising-model.ts";
import { type Campaign, type Design, designFor, overConsent, runCampaign } from "./campaign.ts";
import { volumeOf } from "./ledger.ts";
import { startingAt } from "./starting-point.ts";
import { usualLoad } from "./usual-feed.ts";

/** Table 2 of Carvalho et al. (2004). */
export const SCENARIOS = [
  { name: "A", designedFor: true, operatedWith: true },
  { name: "B", designedFor: true, operatedWith: false },
  { name: "C", designedFor: false, operatedWith: true },
  { name: "D", designedFor: false, operatedWith: false },
] as const;

export const COST_ITEMS = ["tank", "aeration", "surfactant", "energy", "sludge", "discharge", "fine"] as const;

export type ScenarioCost = (typeof SCENARIOS)[number] & {
  /** For a year. */
  costs: Record<(typeof COST_ITEMS)[number], number>;
  total: number;
  campaign: Campaign;
};

export interface CostCase {
  name: "base" | "higher-load" | "cheaper-product";
  scenarios: ScenarioCost[];
}

export interface CostStudy {
  settings: Planning["cost"];
  currency: string;
  /** In g COD a day. */
  load: number;
  /** The design that counts on pre-acclimatisation, then the conventional one, each with its schedule. */
  designs: (Design & { plan: AcclimatisationPlan })[];
  cases: CostCase[];
}

/** `given` is a schedule to use in place of the best, as for `planAcclimatisation`. */
export function studyCosts(model: PlantModel, planning: Planning, given?: number[]): CostStudy {
  const { cost: settings } = planning;
  const currency = currencyOf(settings.prices) ?? "";
  const built = pricesOf(settings.prices, ["surfactant", "energy", "sludge", "discharge", "tank", "aeration"]);
  const prices = runningPrices(settings);
  const load = (settings.load ?? usualLoad(model)) * volumeOf(model.plant);
  if (load === 0)
    throw new InputError(
      "The plant file feeds no S1. Give the campaign's daily load as planning.cost.load, or --load.",
    );

  const plans = new Map<number, AcclimatisationPlan>();
  const designs = [true, false].map((acclimatised) => {
    const design = designFor(model, acclimatised ? readyAt(model) : undefined, load, settings);
    const plan = plans.get(design.volume) ?? planAcclimatisation({ model: design.model, notes: [] }, planning, given);
    if (plan.verdict === "impossible")
      throw new InputError("No schedule has the sludge ready, so there is none to price. See plan acclimatisation.");
    plans.set(design.volume, plan);
    return { ...design, plan };
  });

  const { interest, lifetimeYears, campaignsPerYear } = settings;
  const annuity = interest === 0 ? 1 / lifetimeYears : interest / (1 - (1 + interest) ** -lifetimeYears);
  const costCase = (name: CostCase["name"], loadFactor: number, discount: number): CostCase => ({
    name,
    scenarios: SCENARIOS.map((scenario): ScenarioCost => {
      const { model: plant, volume, power, plan } = designs[scenario.designedFor ? 0 : 1];
      const before = scenario.operatedWith ? plan.outcome : undefined;
      const end = before?.course.at(-1);
      const prepared = end ? startingAt(plant, { K_S1: end.K_S1.value, K_I: end.K_I.value }) : plant;
      const campaign = runCampaign(prepared, loadFactor * load, settings);
      const yearly = (price: number, ...amounts: (number | undefined)[]): number =>
        price * campaignsPerYear * volume * sum(amounts.map((amount) => amount ?? 0));
      const costs = {
        tank: annuity * built.tank * volume,
        aeration: annuity * built.aeration * power,
        surfactant: yearly((1 - discount) * prices.surfactant, before?.surfactant),
        energy: yearly(prices.oxygen, before?.oxygen, campaign.oxygen),
        sludge: yearly(prices.excessSludge, before?.excessSludge, campaign.excessSludge),
        discharge: yearly(prices.discharged, before?.discharged, campaign.discharged),
        fine: yearly(
          settings.prices.fine?.value ?? 0,
          before && overConsent(before.course.slice(1), settings.consent),
          campaign.overConsent,
        ),
      };
      return { ...scenario, costs, total: sum(Object.values(costs)), campaign };
    }),
  });
  const cases = [
    costCase("base", 1, 0),
    costCase("higher-load", settings.loadFactor, 0),
    costCase("cheaper-product", 1, settings.discount),
  ];
  return { settings, currency, load, designs, cases };
}

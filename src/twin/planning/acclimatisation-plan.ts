import { InputError } from "../../plant/input-error.ts";
import { type Limit, type Planning, schedulesOf } from "../../plant/planning.ts";
import { currencyOf, type Priced, pricesOf } from "../../plant/prices.ts";
import { MAX_DAYS } from "../../plant/schedule.ts";
import { type Affinities, readyAt } from "./acclimatising-model.ts";
import { bestSchedule } from "./best-schedule.ts";
import { DosedPlant } from "./dosed-plant.ts";
import type { Bounds, Task, Weights } from "./dosing-problem.ts";
import { volumeOf } from "./ledger.ts";
import { brokenLimits, fewestDays, type LimitName, limitsReached } from "./obstacles.ts";
import { type Outcome, outcomeOf } from "./outcome.ts";
import type { StartingPoint } from "./starting-point.ts";

/** The paper's heaviest load, in kg COD for each kg of solids. */
const HEAVIEST_LOAD = 0.8;
/** Of the biomass at the start. */
const THINNEST = 0.1;
/** A plan is also tried with every dose too small, and too large, by this share. */
export const DOSING_ERROR = 0.1;

const RUNNING_COSTS = ["surfactant", "energy", "sludge", "discharge"] as const satisfies Priced[];

export interface NamedOutcome extends Outcome {
  name: string;
}

export interface AcclimatisationPlan {
  start: StartingPoint;
  settings: Planning["acclimatisation"];
  bounds: Bounds;
  ready: Affinities;
  /**
   * A schedule that was `given` is only evaluated. A `late` one is that of the earliest day that can be met, and an
   * `impossible` one is empty.
   */
  verdict: "on time" | "late" | "impossible" | "given";
  outcome: Outcome;
  baselines: NamedOutcome[];
  /** The limits that the plan is up against, and those that it, or the nearest try at an impossible one, breaks. */
  reached: LimitName[];
  broken: LimitName[];
  /** What the kinetics alone allow. */
  fewestDays: number;
  /** Days until ready if the doses are off, and the plan's middle dose goes on after its end. */
  ifOff?: { short: number | null; over: number | null };
  /** Of an outcome in the whole plant, where the running costs have prices. */
  pricing?: { currency: string; of(outcome: Outcome): number };
}

/** `given` is a schedule, in g COD/m3, to evaluate in place of the best. */
export function planAcclimatisation(start: StartingPoint, planning: Planning, given?: number[]): AcclimatisationPlan {
  const { acclimatisation: settings, cost } = planning;
  const plant = new DosedPlant(start.model, start.contents);
  const baselines = [...schedulesOf(settings)].map(([name, doses]) => ({ name, ...outcomeOf(plant, doses) }));
  const isPriced = RUNNING_COSTS.every((item) => cost.prices[item]);
  const prices = isPriced || settings.minimise === "cost" ? runningPrices(cost) : undefined;
  const bounds = boundsOf(settings, baselines);
  const weights = prices && settings.minimise === "cost" ? prices : SURFACTANT_ALONE;
  const { doses, works } = given
    ? { doses: given, works: true }
    : search({ plant, bounds, weights }, settings, baselines);
  const tried = outcomeOf(plant, doses);
  const met = doses.length <= settings.deadline ? "on time" : "late";

  const amounts = (outcome: Outcome, price: Weights): number =>
    (Object.keys(price) as (keyof Weights)[]).reduce((sum, item) => sum + price[item] * outcome[item], 0);
  return {
    start,
    settings,
    bounds,
    ready: readyAt(start.model),
    verdict: given ? "given" : works ? met : "impossible",
    outcome: works ? tried : outcomeOf(plant, []),
    baselines,
    reached: limitsReached(tried, bounds),
    broken: brokenLimits(tried, bounds),
    fewestDays: fewestDays(plant),
    ifOff: works && tried.days ? daysIfOff(plant, doses) : undefined,
    pricing: prices && {
      currency: currencyOf(cost.prices) ?? "",
      of: (outcome) => volumeOf(start.model.plant) * amounts(outcome, prices),
    },
  };
}

const SURFACTANT_ALONE: Weights = { surfactant: 1, discharged: 0, excessSludge: 0, oxygen: 0 };

/** For a gram of each. */
export function runningPrices({ prices, kgOxygenPerKWh }: Planning["cost"]): Weights {
  const { surfactant, energy, sludge, discharge } = pricesOf(prices, RUNNING_COSTS);
  return { surfactant, discharged: discharge, excessSludge: sludge, oxygen: energy / (1000 * kgOxygenPerKWh) };
}

function search(
  task: Task,
  { deadline }: Planning["acclimatisation"],
  baselines: Outcome[],
): { doses: number[]; works: boolean } {
  if (baselines[0].days === 0) return { doses: [], works: true };
  if (fewestDays(task.plant) > MAX_DAYS) return { doses: [], works: false };
  if (Object.values(task.weights).every((weight) => weight === 0))
    throw new InputError(
      "Every price is zero, so no schedule is cheaper than another. Minimise the surfactant instead.",
    );
  const known = baselines.map(({ doses }) => doses.map((dose) => Math.min(dose, task.bounds.dose)));
  const { doses, violation } = bestSchedule(task, deadline, known);
  return { doses, works: violation === 0 };
}

function boundsOf({ limits, solids }: Planning["acclimatisation"], baselines: NamedOutcome[]): Bounds {
  const named = (name: string): Outcome => baselines.find((baseline) => baseline.name === name) as Outcome;
  const amount = (name: Exclude<LimitName, "dose">, limit: Limit | undefined = limits[name]): number | undefined =>
    typeof limit === "string" ? named(limit)[name] : limit;
  // A starved sludge leaves the surfactant around for longer, so the cheapest plan of all is on the brink of washout.
  const { biomass, course } = named("procedure-7");
  return {
    dose: limits.dose ?? HEAVIEST_LOAD * solids,
    effluentCOD: amount("effluentCOD"),
    discharged: amount("discharged"),
    excessSludge: amount("excessSludge"),
    biomass: amount("biomass") ?? Math.min(THINNEST * course[0].biomass.value, biomass),
  };
}

function daysIfOff(plant: DosedPlant, doses: number[]): AcclimatisationPlan["ifOff"] {
  const middle = doses.toSorted((a, b) => a - b)[doses.length >> 1];
  const prolonged = [...doses, ...doses.map(() => middle)];
  const [short, over] = [-1, 1].map((sign) => prolonged.map((dose) => dose * (1 + sign * DOSING_ERROR)));
  return { short: outcomeOf(plant, short).days, over: outcomeOf(plant, over).days };
}

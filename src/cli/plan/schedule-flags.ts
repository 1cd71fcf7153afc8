import { type Command, Option } from "commander";
import { InputError, quoted, suggest } from "../../plant/input-error.ts";
import {
  GOALS,
  type Limit,
  PER_TANK_VOLUME,
  type Planning,
  planningOf,
  readDays,
  readLimit,
  scheduleNamed,
} from "../../plant/planning.ts";
import type { Plant } from "../../plant/plant.ts";
import { currencyOf, PRICED, type Prices, readPrice } from "../../plant/prices.ts";
import { parseSchedule } from "../../plant/schedule.ts";
import { flagValue, quantityFlag } from "../quantity-flag.ts";

export interface ScheduleFlags {
  deadline?: number;
  minimise?: (typeof GOALS)[number];
  schedule?: string;
  maxDose?: number;
  maxEffluentCod?: Limit;
  maxDischarged?: Limit;
  maxExcessSludge?: Limit;
  minBiomass?: Limit;
  price?: Prices;
}

const LIMITS = [
  ["--max-effluent-cod", "the highest COD in the effluent, like 125mg/l"],
  ["--max-discharged", "the COD discharged in all, like 1.5kg/m3"],
  ["--max-excess-sludge", "the sludge wasted in all, like 0.3kg/m3"],
  ["--min-biomass", "the least biomass after any day, like 50mg/l"],
];

export function addScheduleOptions(command: Command): Command {
  command
    .option(
      "--deadline <days>",
      "the day by which the sludge must be ready (default: 41)",
      flagValue("--deadline", readDays),
    )
    .addOption(new Option("--minimise <what>", "what the plan saves (default: surfactant)").choices(GOALS))
    .option("--schedule <doses>", "use this schedule in place of the best: its name, or daily doses in kg COD/m3")
    .option(
      "--max-dose <amount>",
      "the largest daily dose (default: 0.8kg/m3)",
      quantityFlag("--max-dose", PER_TANK_VOLUME),
    );
  for (const [flag, about] of LIMITS)
    command.option(`${flag} <amount>`, `${about}, or a schedule's name`, flagValue(flag, readLimit));
  return command.option(
    "--price <item=price>",
    `like surfactant=0.6EUR/kg; repeat it for any of ${PRICED.join(", ")}`,
    (text, prices: Prices = {}) => ({ ...prices, ...flagValue("--price", priceIn)(text) }),
  );
}

function priceIn(text: string): Prices {
  const [name, price] = text.split(/=(.*)/).map((part) => part.trim());
  const item = PRICED.find((each) => each === name);
  if (price === undefined) throw new InputError(`write ${quoted(text)} like surfactant=0.6EUR/kg.`);
  if (!item) throw new InputError(`${quoted(name)} has no price. ${suggest(name, PRICED)}`);
  return { [item]: readPrice(item, price) };
}

/** The plant file's planning section, with what the flags change in it, and the doses of `--schedule` in g COD/m3. */
export function withScheduleFlags(plant: Plant, flags: ScheduleFlags): { planning: Planning; given?: number[] } {
  const planning = planningOf(plant);
  const { acclimatisation: own, cost } = planning;
  const limit = (flag: string, given: Limit | undefined): Limit | undefined => {
    if (typeof given === "string") flagValue(flag, (name) => scheduleNamed(own, name))(given);
    return given;
  };
  const limits = {
    dose: flags.maxDose ?? own.limits.dose,
    effluentCOD: limit("--max-effluent-cod", flags.maxEffluentCod) ?? own.limits.effluentCOD,
    discharged: limit("--max-discharged", flags.maxDischarged) ?? own.limits.discharged,
    excessSludge: limit("--max-excess-sludge", flags.maxExcessSludge) ?? own.limits.excessSludge,
    biomass: limit("--min-biomass", flags.minBiomass) ?? own.limits.biomass,
  };
  const prices = { ...cost.prices, ...flags.price };
  currencyOf(prices);
  const doses = flagValue("--schedule", (text) =>
    /^\p{L}/u.test(text) ? scheduleNamed(own, text) : parseSchedule(text).map((dose) => dose * PER_TANK_VOLUME.factor),
  );
  return {
    planning: {
      ...planning,
      acclimatisation: {
        ...own,
        deadline: flags.deadline ?? own.deadline,
        minimise: flags.minimise ?? own.minimise,
        limits,
      },
      cost: { ...cost, prices },
    },
    given: flags.schedule === undefined ? undefined : doses(flags.schedule),
  };
}

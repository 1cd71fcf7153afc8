import type { Command } from "commander";
import { costReport } from "../../dashboards/plan-report/cost.ts";
import { PlantModel } from "../../model/plant-model.ts";
import { PER_TANK_VOLUME, readDays } from "../../plant/planning.ts";
import { readPlant } from "../../plant/plant.ts";
import { KINDS } from "../../plant/units.ts";
import { acclimatisingModel } from "../../twin/planning/acclimatising-model.ts";
import { studyCosts } from "../../twin/planning/scenario-costs.ts";
import { flagValue, quantityFlag } from "../quantity-flag.ts";
import { addDeliveryOptions, type DeliveryFlags, delivery } from "./delivery.ts";
import { addScheduleOptions, type ScheduleFlags, withScheduleFlags } from "./schedule-flags.ts";

interface Flags extends ScheduleFlags, DeliveryFlags {
  campaign?: number;
  campaignsPerYear?: number;
  load?: number;
  consent?: number;
  loadFactor?: number;
  discount?: number;
}

const HELP = `
A and B are designed for pre-acclimatisation; A and C are operated with it.
Flags outrank the plant file's planning section. See docs/planning.md.

Examples:
  sludgetwin plan cost examples/textile/planning.yaml --html cost.html
  sludgetwin plan cost examples/textile/planning.yaml --schedule procedure-7 --price surfactant=2EUR/kg`;

export function addCost(plan: Command): void {
  const command = plan
    .command("cost")
    .description("compare plants that are designed and operated with and without pre-acclimatisation")
    .argument("<plant>", "the plant file")
    .option("--campaign <days>", "how long each new surfactant stays (default: 60)", flagValue("--campaign", readDays))
    .option(
      "--campaigns-per-year <number>",
      "how many come (default: 4)",
      quantityFlag("--campaigns-per-year", KINDS.number),
    )
    .option(
      "--load <amount>",
      "its daily load, like 0.5kg/m3 (default: the plant's usual feed)",
      quantityFlag("--load", PER_TANK_VOLUME),
    )
    .option(
      "--consent <COD>",
      "the effluent COD to design for (default: 125mg/l)",
      quantityFlag("--consent", KINDS.concentration),
    )
    .option(
      "--load-factor <number>",
      "for the case of a higher load (default: 5)",
      quantityFlag("--load-factor", KINDS.number),
    )
    .option(
      "--discount <share>",
      "for the case of a cheaper product (default: 66%)",
      quantityFlag("--discount", KINDS.number, "share"),
    )
    .addHelpText("after", HELP);
  addDeliveryOptions(addScheduleOptions(command)).action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const own = new PlantModel(readPlant(path));
  const { planning, given } = withScheduleFlags(own.plant, flags);
  const model = acclimatisingModel(own, planning.acclimatisation);
  const deliver = delivery(flags, [path]);
  const cost = { ...planning.cost };
  for (const name of ["campaign", "campaignsPerYear", "load", "consent", "loadFactor", "discount"] as const)
    if (flags[name] !== undefined) cost[name] = flags[name];
  await deliver(costReport(studyCosts(model, { ...planning, cost }, given)));
}

import type { Command } from "commander";
import { acclimatisationReport } from "../../dashboards/plan-report/acclimatisation.ts";
import { PlantModel } from "../../model/plant-model.ts";
import { InputError } from "../../plant/input-error.ts";
import { readPlant } from "../../plant/plant.ts";
import { planAcclimatisation } from "../../twin/planning/acclimatisation-plan.ts";
import { acclimatisingModel } from "../../twin/planning/acclimatising-model.ts";
import { startFromTwin } from "../../twin/planning/starting-point.ts";
import { addDeliveryOptions, type DeliveryFlags, delivery } from "./delivery.ts";
import { addScheduleOptions, type ScheduleFlags, withScheduleFlags } from "./schedule-flags.ts";
import { addTwinSource, type TwinFlags, twinRecord } from "./twin-source.ts";

interface Flags extends ScheduleFlags, TwinFlags, DeliveryFlags {
  newSurfactant?: boolean;
}

const HELP = `
Flags outrank the plant file's planning section. See docs/planning.md.

Examples:
  sludgetwin plan acclimatisation examples/textile/planning.yaml --deadline 35d --html plan.html
  sludgetwin plan acclimatisation examples/textile/planning.yaml --schedule "0.2 (3 d), 10 x [0.15, 0.05 (3 d)]"
  sludgetwin plan acclimatisation examples/textile/plant.yaml --data data --new-surfactant`;

export function addAcclimatisation(plan: Command): void {
  const command = plan
    .command("acclimatisation")
    .alias("acclimatization")
    .description("find the daily doses that have the sludge ready for a coming surfactant")
    .argument("<plant>", "the plant file")
    .addHelpText("after", HELP);
  addTwinSource(addDeliveryOptions(addScheduleOptions(command)))
    .option("--new-surfactant", "the twin's sludge meets another surfactant than the one that it has now")
    .action(run);
}

async function run(path: string, files: string[], flags: Flags): Promise<void> {
  const own = new PlantModel(readPlant(path));
  const { planning, given } = withScheduleFlags(own.plant, flags);
  const model = acclimatisingModel(own, planning.acclimatisation);
  const deliver = delivery(flags, [path, ...files]);
  const record = await twinRecord(own, files, flags);
  if (flags.newSurfactant && !record)
    throw new InputError("--new-surfactant applies to a twin's sludge. Give --data, or recorded files.");
  const start = record ? startFromTwin(own, model, record, flags.newSurfactant ?? false) : { model, notes: [] };
  await deliver(acclimatisationReport(planAcclimatisation(start, planning, given)));
}

import type { Command } from "commander";
import { calibrationReport } from "../../dashboards/plan-report/calibration.ts";
import { PlantModel } from "../../model/plant-model.ts";
import { planningOf, readCycle } from "../../plant/planning.ts";
import { readPlant } from "../../plant/plant.ts";
import { KINDS } from "../../plant/units.ts";
import { planCalibration, respirometerOf } from "../../twin/planning/calibration-plan.ts";
import { flagValue, quantityFlag } from "../quantity-flag.ts";
import { addDeliveryOptions, type DeliveryFlags, delivery } from "./delivery.ts";
import { addTwinSource, type TwinFlags, twinRecord } from "./twin-source.ts";

interface Flags extends TwinFlags, DeliveryFlags {
  cycle?: number;
  minOxygen?: number;
  theta1Within?: number;
}

const HELP = `
Without a twin, the sludge is the plant file's, with the rates of the 1996 paper.
Flags outrank the plant file's planning section. See docs/planning.md.

Examples:
  sludgetwin plan calibration examples/hospital/plant.yaml --cycle 25min --min-oxygen 4mg/l
  sludgetwin plan calibration examples/hospital/plant.yaml --data data --html dose.html`;

export function addCalibration(plan: Command): void {
  const command = plan
    .command("calibration")
    .description("find the acetate and ammonium with which a respirometer sees its nitrifiers best")
    .argument("<plant>", "the plant file")
    .option(
      "--cycle <duration>",
      "by when the oxygen must be back at its baseline (default: 30min)",
      flagValue("--cycle", readCycle),
    )
    .option(
      "--min-oxygen <level>",
      "the floor for the oxygen (default: 2mg/l)",
      quantityFlag("--min-oxygen", KINDS.concentration, "not negative"),
    )
    .option(
      "--theta1-within <share>",
      "how well the heterotrophs must still be known (default: nearly as now)",
      quantityFlag("--theta1-within", KINDS.number, "share"),
    )
    .addHelpText("after", HELP);
  addTwinSource(addDeliveryOptions(command)).action(run);
}

async function run(path: string, files: string[], flags: Flags): Promise<void> {
  const model = new PlantModel(readPlant(path));
  // A plant without one is refused before a long recording is read.
  respirometerOf(model.plant);
  const limits = { ...planningOf(model.plant).calibration };
  for (const name of ["cycle", "minOxygen", "theta1Within"] as const)
    if (flags[name] !== undefined) limits[name] = flags[name];
  const deliver = delivery(flags, [path, ...files]);
  const record = await twinRecord(model, files, flags);
  await deliver(calibrationReport(planCalibration(model.plant, limits, record?.events)));
}

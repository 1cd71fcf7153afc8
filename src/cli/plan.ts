import type { Command } from "commander";
import { addAcclimatisation } from "./plan/acclimatisation.ts";
import { addCalibration } from "./plan/calibration.ts";
import { addCost } from "./plan/cost.ts";

const HELP = `
Examples:
  sludgetwin plan acclimatisation examples/textile/planning.yaml --html plan.html
  sludgetwin plan cost examples/textile/planning.yaml
  sludgetwin plan calibration examples/hospital/plant.yaml`;

export function addPlan(program: Command): void {
  const plan = program
    .command("plan")
    .description("plan the feeding of a coming surfactant, its cost, or a respirometer's calibration dose")
    .addHelpText("after", HELP);
  addAcclimatisation(plan);
  addCost(plan);
  addCalibration(plan);
}

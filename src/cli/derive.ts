import type { Command } from "commander";
import { addCod } from "./derive/cod.ts";
import { addIndicators } from "./derive/indicators.ts";
import { addProtons } from "./derive/protons.ts";
import { addSwitching } from "./derive/switching.ts";
import { addUptake } from "./derive/uptake.ts";

export function addDerive(program: Command): void {
  const derive = program.command("derive").description("turn raw assay data into the quantities that the models use");
  derive.addHelpText(
    "after",
    "\nExample:\n  sludgetwin derive uptake run.csv --inlet S_O1 --outlet S_O2 --flow 0.25l/min --volume 0.5l",
  );
  for (const add of [addUptake, addProtons, addCod, addIndicators, addSwitching]) add(derive);
}

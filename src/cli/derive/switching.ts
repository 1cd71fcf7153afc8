import type { Command } from "commander";
import { SWITCHING_FUNCTIONS, switchingByCycle } from "../../model/assays/switching.ts";
import type { Series } from "../../model/series.ts";
import { KINDS } from "../../plant/units.ts";
import { quantityFlag } from "../quantity-flag.ts";
import type { ReaderFlags } from "../reader-options.ts";
import { assayCommand, cycleFlag, type Result, readAssay } from "./assay-file.ts";

interface SwitchingFlags extends ReaderFlags {
  oxygen: string;
  kOh: number;
  kOa: number;
  cycle?: number;
}

export function addSwitching(derive: Command): void {
  const { concentration } = KINDS;
  assayCommand(
    derive,
    "switching",
    "the switching functions s1, s2 and s3 of an intermittently aerated tank",
    "examples/derco/oxygen.csv --oxygen do --k-oh 0.26mg/l --k-oa 0.62mg/l --cycle 45min",
  )
    .requiredOption("--oxygen <column>", "DO in mg/l, at even intervals")
    .requiredOption("--k-oh <concentration>", "half-saturation of heterotrophs", quantityFlag("--k-oh", concentration))
    .requiredOption("--k-oa <concentration>", "half-saturation of nitrifiers", quantityFlag("--k-oa", concentration))
    .option("--cycle <duration>", "a row for each cycle of this length (default: one mean)", cycleFlag)
    .action(run);
}

async function run(file: string, flags: SwitchingFlags): Promise<void> {
  const assay = await readAssay(file, flags, { oxygen: KINDS.concentration });
  const switching = switchingByCycle(assay.columns.oxygen as Series, { K_OH: flags.kOh, K_OA: flags.kOa }, flags.cycle);
  await assay.print(...SWITCHING_FUNCTIONS.map((name): Result => [name, "-", switching[name]]));
}

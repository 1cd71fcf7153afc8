import type { Command } from "commander";
import { uptakeRate } from "../../model/assays/uptake.ts";
import type { Series } from "../../model/series.ts";
import { InputError } from "../../plant/input-error.ts";
import { KINDS } from "../../plant/units.ts";
import { remark } from "../output.ts";
import { quantityFlag } from "../quantity-flag.ts";
import type { ReaderFlags } from "../reader-options.ts";
import { assayCommand, readAssay } from "./assay-file.ts";

const DEFAULT_WINDOW = 1 / 1440;

interface UptakeFlags extends ReaderFlags {
  inlet: string;
  outlet: string;
  flow: number;
  volume: number;
  lag?: number;
  inletLag?: number;
  window?: number;
}

export function addUptake(derive: Command): void {
  const lag = (flag: string): ((text: string) => number) => quantityFlag(flag, KINDS.duration, "not negative");
  assayCommand(
    derive,
    "uptake",
    "the oxygen uptake rate in a closed chamber, from two DO probes",
    "run.csv --inlet S_O1 --outlet S_O2 --flow 0.25l/min --volume 0.5l --lag 12s",
  )
    .requiredOption("--inlet <column>", "DO in the aerated vessel, in mg/l")
    .requiredOption("--outlet <column>", "DO in the chamber, in mg/l")
    .requiredOption("--flow <flow>", "through the chamber", quantityFlag("--flow", KINDS.flow, "not negative"))
    .requiredOption("--volume <volume>", "of the chamber", quantityFlag("--volume", KINDS.volume))
    .option("--lag <duration>", "the probes' time constant (default: none)", lag("--lag"))
    .option("--inlet-lag <duration>", "the inlet probe's, if it differs", lag("--inlet-lag"))
    .option("--window <duration>", "of the moving regression (default: 1min)", quantityFlag("--window", KINDS.duration))
    .action(run);
}

async function run(file: string, flags: UptakeFlags): Promise<void> {
  const { flow, volume, lag: outletLag = 0, inletLag = outletLag, window = DEFAULT_WINDOW } = flags;
  const assay = await readAssay(file, flags, { inlet: KINDS.concentration, outlet: KINDS.concentration });
  const { inlet, outlet } = assay.columns as Record<"inlet" | "outlet", Series>;
  const uptake = uptakeRate(inlet, outlet, { flow, volume, inletLag, outletLag, window });
  if (uptake.times.length === 0)
    throw new InputError(`No window of ${file} holds three readings of each probe. Lengthen --window.`);
  const left = outlet.times.length - uptake.times.length;
  if (left > 0) remark(`Left out ${left} of ${outlet.times.length} rows, whose --window holds too few readings.`);
  await assay.print(["r_O", "mg/l/min", uptake]);
}

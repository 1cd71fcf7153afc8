import { type Command, Option } from "commander";
import { constantsByCycle, cycleStartsOf } from "../../model/assays/indicators.ts";
import { InputError } from "../../plant/input-error.ts";
import { KINDS } from "../../plant/units.ts";
import { quantityFlag } from "../quantity-flag.ts";
import type { ReaderFlags } from "../reader-options.ts";
import { assayCommand, cycleFlag, type Result, readAssay } from "./assay-file.ts";

interface IndicatorFlags extends ReaderFlags {
  nio?: string;
  toc?: string;
  feed?: string;
  cycle?: number;
  floor?: number;
}

export function addIndicators(derive: Command): void {
  assayCommand(
    derive,
    "indicators",
    "the acclimatisation indicators k1 and k2 of each batch cycle",
    "lab.csv --nio nio --toc toc --feed feed_cod --floor 10mg/l",
  )
    .option("--nio <column>", "the surfactant, in mg/l, for k1")
    .option("--toc <column>", "organic carbon, in mg/l, for k2")
    .option("--feed <column>", "a value in it starts a cycle (default: the file is one cycle)")
    .addOption(
      new Option("--cycle <duration>", "or the length of a cycle, from the first reading")
        .argParser(cycleFlag)
        .conflicts("feed"),
    )
    .option(
      "--floor <concentration>",
      "leave out readings at or below this detection limit (default: 0)",
      quantityFlag("--floor", KINDS.concentration, "not negative"),
    )
    .action(run);
}

async function run(file: string, flags: IndicatorFlags): Promise<void> {
  if ((flags.nio ?? flags.toc) === undefined) throw new InputError("Name a column with --nio, --toc or both.");
  const { concentration } = KINDS;
  const assay = await readAssay(file, flags, { nio: concentration, toc: concentration, feed: concentration });
  const { nio, toc, feed } = assay.columns;
  const times = [nio, toc].flatMap((series) => series?.times ?? []).sort((a, b) => a - b);
  const starts = feed?.times ?? (flags.cycle ? cycleStartsOf(times, times[0], flags.cycle) : [times[0]]);
  const results = Object.entries({ k1: nio, k2: toc }).flatMap(([name, readings]): Result[] =>
    readings ? [[name, "1/h", constantsByCycle(readings, starts, flags.floor)]] : [],
  );
  if (results.every(([, , constants]) => constants.times.length === 0))
    throw new InputError(`No cycle of ${file} has two readings above the floor. Check --feed, --cycle and --floor.`);
  await assay.print(...results);
}

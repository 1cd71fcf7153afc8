import { type Command, Option } from "commander";
import { codFromToc, codPerCarbon } from "../../model/assays/organic-carbon.ts";
import type { Series } from "../../model/series.ts";
import { InputError } from "../../plant/input-error.ts";
import { KINDS } from "../../plant/units.ts";
import { flagValue, quantityFlag } from "../quantity-flag.ts";
import type { ReaderFlags } from "../reader-options.ts";
import { assayCommand, readAssay } from "./assay-file.ts";

interface CodFlags extends ReaderFlags {
  toc: string;
  ratio?: number;
  /** The compound's ratio. */
  formula?: number;
}

export function addCod(derive: Command): void {
  assayCommand(derive, "cod", "COD from total organic carbon", "lab.csv --toc TOC --ratio 3.7")
    .requiredOption("--toc <column>", "organic carbon, in mg/l")
    .option(
      "--ratio <number>",
      "COD over TOC: 3.7 for Brij 30, 3.6 for POE 10-LE",
      quantityFlag("--ratio", KINDS.number),
    )
    .addOption(
      new Option("--formula <CxHyOz>", "take the ratio from a compound")
        .argParser(flagValue("--formula", codPerCarbon))
        .conflicts("ratio"),
    )
    .action(run);
}

async function run(file: string, flags: CodFlags): Promise<void> {
  const ratio = flags.ratio ?? flags.formula;
  if (ratio === undefined) throw new InputError("Give the COD of the carbon, as in --ratio 3.7 or --formula C20H42O5.");
  const assay = await readAssay(file, flags, { toc: KINDS.concentration });
  await assay.print(["COD", "mg/l", codFromToc(assay.columns.toc as Series, ratio)]);
}

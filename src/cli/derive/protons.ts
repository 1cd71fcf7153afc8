import type { Command } from "commander";
import { protonsProduced, runningTotal, type Titrant } from "../../model/assays/protons.ts";
import { InputError } from "../../plant/input-error.ts";
import { KINDS, parseUnit, type Unit } from "../../plant/units.ts";
import { quantityFlag } from "../quantity-flag.ts";
import type { ReaderFlags } from "../reader-options.ts";
import { assayCommand, readAssay } from "./assay-file.ts";

const MILLILITRE = parseUnit("ml");
const NORMAL = parseUnit("eq/l");

interface ProtonFlags extends ReaderFlags {
  acid?: string;
  base?: string;
  normality: number;
  baseNormality?: number;
  volume: number;
  pulse?: number;
  perRow?: boolean;
}

/** Bottles are labelled 0.05 N, but among units N means nitrogen. */
function normalityFlag(flag: string): (text: string) => number {
  return (text) => quantityFlag(flag, NORMAL)(text.replace(/(?<=\d)\s*N?$/, " eq/l"));
}

export function addProtons(derive: Command): void {
  assayCommand(
    derive,
    "protons",
    "the protons produced, Hp, from a titrator's doses of acid and base",
    "run.csv --acid acid --base base --normality 0.05N --volume 2.5l",
  )
    .option("--acid <column>", "the running total of acid, in ml")
    .option("--base <column>", "the running total of base, in ml")
    .requiredOption("--normality <strength>", "of the titrants, like 0.05N", normalityFlag("--normality"))
    .option("--base-normality <strength>", "of the base, if it differs", normalityFlag("--base-normality"))
    .requiredOption("--volume <volume>", "of all the sludge", quantityFlag("--volume", KINDS.volume))
    .option("--pulse <volume>", "the columns count pulses of this volume", quantityFlag("--pulse", KINDS.volume))
    .option("--per-row", "the columns hold each row's dose, not a running total")
    .action(run);
}

async function run(file: string, flags: ProtonFlags): Promise<void> {
  const { normality, baseNormality = normality, pulse } = flags;
  if ((flags.acid ?? flags.base) === undefined) throw new InputError("Name a column with --acid, --base or both.");
  const unit: Unit = pulse === undefined ? MILLILITRE : KINDS.number;
  const assay = await readAssay(file, flags, { acid: unit, base: unit });
  const titrant = (name: "acid" | "base", strength: number): Titrant | undefined => {
    const read = assay.columns[name];
    const dosed = read && flags.perRow ? runningTotal(read) : read;
    const fall = dosed?.values.findIndex((value, i, values) => value < values[i - 1]) ?? -1;
    if (fall >= 0 && flags.perRow) throw new InputError(`--${name}: dose ${fall} is negative. Correct it.`);
    if (fall >= 0)
      throw new InputError(`--${name}: the total falls at reading ${fall + 1}. If these are doses, give --per-row.`);
    return dosed && { dosed, normality: strength * (pulse ?? 1) };
  };
  const protons = protonsProduced(titrant("acid", normality), titrant("base", baseNormality), flags.volume);
  await assay.print(["Hp", "meq/l", protons]);
}

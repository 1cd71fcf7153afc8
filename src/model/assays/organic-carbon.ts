import { InputError, quoted } from "../../plant/input-error.ts";
import type { Series } from "../series.ts";

const OXYGEN = 31.998;
const CARBON = 12.011;

/** Grams of COD for each gram of carbon in a compound such as C20H42O5. */
export function codPerCarbon(formula: string): number {
  const counts = /^C(\d*)(?:H(\d*))?(?:O(\d*))?$/.exec(formula.normalize("NFKC").trim())?.slice(1) ?? [];
  const [x, y, z] = counts.map((count: string | undefined) => (count === undefined ? 0 : Number(count || 1)));
  const ratio = (OXYGEN * (x + y / 4 - z / 2)) / (CARBON * x);
  if (Number.isFinite(ratio) && ratio > 0) return ratio;
  throw new InputError(`${quoted(formula)} is no organic compound of C, H and O. Write it like C20H42O5.`);
}

export function codFromToc({ times, values }: Series, ratio: number): Series {
  return { times, values: values.map((carbon) => carbon * ratio) };
}

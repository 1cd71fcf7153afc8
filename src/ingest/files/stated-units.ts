import { quoted } from "../../plant/input-error.ts";
import { fromInternal, KINDS, sameKind, toInternal, type Unit } from "../../plant/units.ts";
import { knownUnit } from "./names.ts";

export type Conversion = (value: number) => number;

export const UNCHANGED: Conversion = (value) => value;

/** From the unit that a file states to the wanted one. A text says why there is none. */
export function conversionTo(wanted: Unit, stated: string | undefined): Conversion | string {
  if (!stated || /^(-+|1|none|n\/a)$/i.test(stated)) return UNCHANGED;
  const unit = knownUnit(stated);
  // A plain number may be in any unit that the models do not know, such as pH or NTU.
  if (!unit) return sameKind(wanted, KINDS.number) ? UNCHANGED : `${quoted(stated)} is not a known unit`;
  if (!sameKind(unit, wanted)) return `${quoted(stated)} is another kind of unit than ${wanted.text}`;
  if (Math.abs(unit.factor / wanted.factor - 1) < 1e-12 && unit.offset === wanted.offset) return UNCHANGED;
  return (value) => fromInternal(toInternal(value, unit), wanted);
}

import { quoted } from "../../plant/input-error.ts";
import { fromInternal, KINDS, sameKind, toInternal, type Unit } from "../../plant/units.ts";
import { knownUnit } from "./names.ts";

export type Conversion = (value: number) => number;

const ION_BASIS = /\b(NH4|NO3|CaCO3)\b(?!-N)/i;
const HAS_BASIS = /N\b|NH4|NO3|CaCO3|mol|eq/i;

export const UNCHANGED: Conversion = (value) => value;

/** From the unit that a file states to the wanted one. A text says why there is none. */
export function conversionTo(wanted: Unit, stated: string | undefined): Conversion | string {
  if (!stated || /^(-+|1|none|n\/a)$/i.test(stated)) return UNCHANGED;
  // A bare mg/l does not say what the mass is counted as, so that is as in the wanted unit.
  const basis = HAS_BASIS.test(stated) ? undefined : ION_BASIS.exec(wanted.text)?.[0];
  const unit = knownUnit(basis ? `${stated} as ${basis}` : stated);
  // A plain number may be in any unit that the models do not know, such as pH or NTU.
  if (!unit) return sameKind(wanted, KINDS.number) ? UNCHANGED : `${quoted(stated)} is not a known unit`;
  if (!sameKind(unit, wanted)) return `${quoted(stated)} is another kind of unit than ${wanted.text}`;
  if (Math.abs(unit.factor / wanted.factor - 1) < 1e-12 && unit.offset === wanted.offset) return UNCHANGED;
  return (value) => fromInternal(toInternal(value, unit), wanted);
}

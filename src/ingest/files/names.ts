import { parseUnit, type Unit } from "../../plant/units.ts";

/** A column's or a tag's name, such as `NH4 [mg/l]`, and its parts. */
export interface Label {
  text: string;
  name: string;
  unit?: string;
}

const LONGEST = 300;
const BRACKETED = /^(.+?)[\s_,]*(?:\[([^[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))$/s;
const BARE = /^(.+?)(?:,|\sin)?\s+([^\s/]+\/\S+|[°º][CF]|%|MGD|gpm|SCFM)$/is;

export function parseLabel(cell: string): Label {
  // Exports put an apostrophe before a name that a spreadsheet would take for a formula.
  const text = cell
    .trim()
    .replace(/^'(?=['\s]*[-=+@])/, "")
    .trim();
  if (text.length > LONGEST) return { text, name: text };
  const bracketed = BRACKETED.exec(text.replace(/[（）［］]/g, (bracket) => bracket.normalize("NFKC")));
  if (bracketed) return { text, name: bracketed[1], unit: (bracketed[2] ?? bracketed[3]).trim() };
  const bare = BARE.exec(text);
  return bare && knownUnit(bare[2]) ? { text, name: bare[1], unit: bare[2] } : { text, name: text };
}

export function knownUnit(text: string): Unit | undefined {
  try {
    // Labels often leave out the space in mg N/l.
    return parseUnit(text.replace(/^(mg|g|kg)(?=N|O2|COD|BOD|TSS|CaCO3)/, "$1 "));
  } catch {
    return undefined;
  }
}

function withoutCaseAndSpaces(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s\p{Cf}]/gu, "");
}

export function folded(name: string): string {
  return withoutCaseAndSpaces(name).replaceAll("_", "");
}

/** From the strictest likeness to the loosest, so that `DO` finds `DO` before `do`, and `do` before `DO (V)`. */
const LIKENESSES: ((label: Label) => string)[] = [
  ({ text }) => text,
  ({ text }) => withoutCaseAndSpaces(text),
  ({ name }) => name,
  ({ name }) => withoutCaseAndSpaces(name),
  ({ name }) => folded(name),
];

/** Gives a search for the positions of the labels that match a name best. */
export function indexLabels(labels: Label[]): (name: string) => number[] {
  const indexes = LIKENESSES.map((keyOf) => {
    const index = new Map<string, number[]>();
    for (const [position, label] of labels.entries()) {
      const key = keyOf(label);
      if (!index.get(key)?.push(position)) index.set(key, [position]);
    }
    return index;
  });
  return (name) => {
    const sought = { text: name.trim(), name: name.trim() };
    return LIKENESSES.map((keyOf, i) => indexes[i].get(keyOf(sought))).find((found) => found) ?? [];
  };
}

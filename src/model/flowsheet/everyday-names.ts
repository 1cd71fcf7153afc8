import type { ProcessModel } from "../process/model.ts";

/** What operators call a quantity, and what the models do. */
const SYNONYMS: [everyday: RegExp, ...inModels: string[]][] = [
  [/^(S_?)?(NH[34x]?([-_]?N)?|ammoni(um|a))$/i, "S_NH", "S_N"],
  [/^(S_?)?(NO[3x]?([-_]?N)?|nitrate)$/i, "S_NO"],
  [/^((S_?)?O2|DO|oxygen)$/i, "S_O"],
  [/^(MLSS|SS|solids)$/i, "TSS"],
  [/^alk(alinity)?$/i, "S_ALK"],
];

export function modelsNameFor(everyday: string, { components, definitions }: ProcessModel): string | undefined {
  const [, ...names] = SYNONYMS.find(([pattern]) => pattern.test(everyday)) ?? [];
  return names.find((name) => components.has(name) || definitions.has(name));
}

export const isBOD = (name: string): boolean => /^c?BOD_?\d*$/i.test(name);

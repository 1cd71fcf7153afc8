import type { Quality } from "../../plant/reading.ts";
import type { QualityConvention } from "./options.ts";

const WORDS: [RegExp, Quality][] = [
  [/^(good|ok$|valid$|true$|normal$|gut$|goed$)/i, "good"],
  [/^(uncertain|questionable|suspect|doubtful|stale|substitut|estimat)/i, "uncertain"],
  [/^(bad|invalid|false$|err|fault|fail|comm|offline|schlecht$|slecht$)/i, "bad"],
];

export function qualityCode(text: string): number | undefined {
  return /^(\d{1,10}(\.0+)?|0x[\da-f]{1,8})$/i.test(text) ? Number(text) : undefined;
}

/** The convention that a code gives away. 0 gives none: it is good in OPC UA and bad in OPC DA. */
export function conventionShownBy(code: number): QualityConvention | undefined {
  if (code >= 2 ** 30) return "opc-ua";
  return code >= 192 && code < 220 ? "opc-da" : undefined;
}

export function qualityOfCode(code: number, convention: QualityConvention): Quality {
  if (convention === "opc-da") return (["bad", "uncertain", "bad", "good"] as const)[(code >> 6) & 3];
  if (convention === "opc-ua") return (["good", "uncertain", "bad", "bad"] as const)[code >>> 30];
  return code === (convention === "one-good" ? 1 : 0) ? "good" : "bad";
}

export function qualityOfWord(text: string): Quality | undefined {
  return WORDS.find(([pattern]) => pattern.test(text.normalize("NFKC")))?.[1];
}

import type { DecimalMark } from "./options.ts";

const LONGEST = 64;
const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
/** 1,234 and 1.234 are a little over one or a little over a thousand, depending on the writer's country. */
const EITHER_WAY = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^([-+]?[1-9]\d{0,2}([., '’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;

/** NaN for what is no finite number, and undefined where only the decimal mark, which is not given, would tell. */
export function parseNumber(text: string, mark?: DecimalMark): number | undefined {
  if (text.length > LONGEST) return Number.NaN;
  if (mark === "point" && PLAIN.test(text)) return finite(text);
  const tidy = withPlainSigns(text);
  if (EITHER_WAY.test(tidy)) {
    if (!mark) return undefined;
    const isDecimal = tidy.includes(mark === "point" ? "." : ",");
    return Number(tidy.replace(/[.,]/, isDecimal ? "." : ""));
  }
  const pointed = tidy.replace(",", ".");
  if (PLAIN.test(pointed)) return finite(pointed);
  const grouped = GROUPED.exec(tidy);
  return grouped ? Number(`${grouped[1].replaceAll(grouped[2], "")}.${grouped[3] ?? 0}`) : Number.NaN;
}

export function isNumber(text: string): boolean {
  return !Number.isNaN(parseNumber(text, "point"));
}

/** The decimal mark that a cell proves, if any. */
export function markShownBy(text: string): DecimalMark | undefined {
  const last = Math.max(text.lastIndexOf("."), text.lastIndexOf(","));
  if (last < 0 || !Number.isFinite(parseNumber(text))) return undefined;
  const separatesThousands = text.indexOf(text[last]) < last;
  return (text[last] === ".") !== separatesThousands ? "point" : "comma";
}

/** Undoes full-width digits, typographic spaces, a spreadsheet's mark for text, and other ways to write a minus. */
function withPlainSigns(text: string): string {
  if (/^-?[\d.,]*$/.test(text)) return text;
  return text
    .replace(/[\uff08-\uff19\u00a0\u2009\u202f]/g, (sign) => sign.normalize("NFKC"))
    .replace(/^'/, "")
    .replace(/[−–]/g, "-")
    .replace(/^\(([\d.,]+)\)$|^([\d.,]+)-$/, "-$1$2");
}

function finite(text: string): number {
  const value = Number(text);
  return Number.isFinite(value) ? value : Number.NaN;
}

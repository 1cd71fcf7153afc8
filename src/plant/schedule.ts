import { InputError, quoted } from "./input-error.ts";

export const MAX_DAYS = 365;
/** In kg COD/m3. More is a slip of the unit. */
const MAX_DOSE = 20;
const MAX_LENGTH = 20_000;
const MAX_DEPTH = 8;

/** Table 1 of Carvalho et al. (2004), in kg COD for each kg of solids. */
export const PROCEDURES = {
  "procedure-1": "0.25 (6 d) + 0.4 (6 d) + 0.8 (23 d)",
  "procedure-2": "5 x [0.3 (2 d) + 0.6 (2 d)] + 3 x [0.8 (2 d) + 0.3 (2 d)] + 0.8",
  "procedure-3": "0.2 + 3 x [0.2 + 0.5] + 6 x [0.2 + 0.6] + 5 x [0.2 + 0.7] + 4 x [0.2 + 0.8]",
  "procedure-4": "0.2 + 0.3 + 10 x [0.6 (2 d) + 0.2 (2 d)] + 0.6 (3 d)",
  "procedure-5": "0.2 + 0.3 + 7 x [0.6 (2 d) + 0.2 (2 d)] + 2 x [0.7 (2 d) + 0.2 (2 d)] + 0.7 (2 d)",
  "procedure-6": "6 x [0.5 + 0.05] + 4 x [0.2 (2 d) + 0.6 (2 d)] + 3 x [0.2 (2 d) + 0.7 (2 d)]",
  "procedure-7": "10 x [0.6 + 0.05 (3 d)] + 0.6",
};

/** Reads one number for each day from the paper's notation, `10 x [0.6 + 0.05 (3 d)] + 0.6`, or from a plain list. */
export function parseSchedule(text: string): number[] {
  if (text.length > MAX_LENGTH) throw new InputError(`a schedule may have at most ${MAX_LENGTH} characters.`);
  if (/\d,\d/.test(text) && !text.includes("."))
    throw new InputError(`${quoted(text)} is ambiguous. Use a decimal point, and a space after each comma.`);
  let rest = text.trim();
  const take = (pattern: RegExp): string | undefined => {
    const found = pattern.exec(rest);
    if (found) rest = rest.slice(found[0].length).trimStart();
    return found?.at(-1);
  };
  const stuck = (): never => {
    throw new InputError(
      `cannot be read ${rest ? `from ${quoted(rest)} on` : "to its end"}. Write it like 0.2, 0.3 (2 d), 10 x [0.6, 0.05 (3 d)].`,
    );
  };
  const item = (depth: number): number[] => {
    const count = take(/^(\d+)\s*(?:x|×|\*|times)/) ?? 1;
    const doses = depth < MAX_DEPTH && take(/^\[/) ? list(depth + 1, /^\]/) : dose();
    return repeat(doses, Number(count));
  };
  const dose = (): number[] => {
    const value = Number(take(/^(?:\d+\.?\d*|\.\d+)(?:e-?\d+)?/i) ?? stuck());
    if (value > MAX_DOSE)
      throw new InputError(`${value} is more than the limit of ${MAX_DOSE}. Doses are in kg COD/m3: 500 mg/l is 0.5.`);
    return repeat([value], Number(take(/^\(\s*(\d+)\s*d(?:ays?)?\s*\)/) ?? 1));
  };
  const list = (depth: number, end: RegExp): number[] => {
    const doses: number[] = [];
    do checkDays(doses.push(...item(depth)));
    while (take(/^[+,;]/));
    return take(end) === undefined ? stuck() : doses;
  };
  return list(0, /^$/);
}

function repeat(doses: number[], count: number): number[] {
  checkDays(count * doses.length);
  return Array.from({ length: count }, () => doses).flat();
}

function checkDays(days: number): void {
  if (days < 1 || days > MAX_DAYS)
    throw new InputError(`a schedule, and each part of it, must last 1 to ${MAX_DAYS} d.`);
}

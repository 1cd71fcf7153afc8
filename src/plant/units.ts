import { InputError, quoted } from "./input-error.ts";

/** Inside, every quantity is in grams, metres, days, moles and °C. So a concentration is g/m3, which is mg/l. */
export interface Unit {
  text: string;
  /** internal = value × factor + offset */
  factor: number;
  offset: number;
  dimension: Dimension;
}

/** Powers of mass, length, time, amount and temperature. */
type Dimension = readonly number[];

const NONE = [0, 0, 0, 0, 0];
const MASS = [1, 0, 0, 0, 0];
const LENGTH = [0, 1, 0, 0, 0];
const VOLUME = [0, 3, 0, 0, 0];
const TIME = [0, 0, 1, 0, 0];
const AMOUNT = [0, 0, 0, 1, 0];
const TEMPERATURE = [0, 0, 0, 0, 1];
const FLOW = [0, 3, -1, 0, 0];
const CONCENTRATION = [1, -3, 0, 0, 0];

const GALLON = 0.003785411784;
const CUBIC_FOOT = 0.3048 ** 3;

const SYMBOLS = new Map<string, [factor: number, dimension: Dimension]>(
  (
    [
      ["1 -", 1, NONE],
      ["%", 0.01, NONE],
      ["ug µg μg", 1e-6, MASS],
      ["mg", 1e-3, MASS],
      ["g", 1, MASS],
      ["kg", 1e3, MASS],
      ["lb lbs", 453.59237, MASS],
      ["cm", 0.01, LENGTH],
      ["dm", 0.1, LENGTH],
      ["m nm", 1, LENGTH],
      ["ft", 0.3048, LENGTH],
      ["ml", 1e-6, VOLUME],
      ["l", 1e-3, VOLUME],
      ["megalitre", 1e3, VOLUME],
      ["gal", GALLON, VOLUME],
      ["mgal", 1e6 * GALLON, VOLUME],
      ["s sec", 1 / 86_400, TIME],
      ["min", 1 / 1440, TIME],
      ["h hr hour hours", 1 / 24, TIME],
      ["d day days", 1, TIME],
      ["mmol meq", 1e-3, AMOUNT],
      ["mol eq", 1, AMOUNT],
      ["ppm", 1, CONCENTRATION],
      ["ppb", 1e-3, CONCENTRATION],
      ["mld", 1e3, FLOW],
      ["mgd", 1e6 * GALLON, FLOW],
      ["gpm", 1440 * GALLON, FLOW],
      ["gpd", GALLON, FLOW],
      ["scfm cfm", 1440 * CUBIC_FOOT, FLOW],
      ["cfs", 86_400 * CUBIC_FOOT, FLOW],
      // What a mass is counted as. The models count nitrogen as N, so the ions convert.
      ["cod bod toc tss vss ss o2 n nh4-n nh3-n no3-n", 1, NONE],
      ["nh4", 14.007 / 18.039, NONE],
      ["no3", 14.007 / 62.004, NONE],
      ["caco3", 1 / 50.04, [-1, 0, 0, 1, 0]],
    ] as const
  ).flatMap(([names, factor, dimension]) =>
    names.split(" ").map((name): [string, [number, Dimension]] => [name, [factor, dimension]]),
  ),
);

/** These differ from another symbol by case alone. */
const CAPITALS = new Map([
  ["ML", "megalitre"],
  ["Ml", "megalitre"],
]);

const TEMPERATURES: [RegExp, factor: number, offset: number][] = [
  [/^(°|º|deg ?)?C$|^℃$/i, 1, 0],
  [/^(°|º|deg ?)?F$|^℉$/i, 5 / 9, -160 / 9],
  [/^K$/, 1, -273.15],
];

/** Reads units such as `m3/h`, `mg N/l`, `l/(mg COD·min)` and `mg/l/min`. All that follows a slash divides. */
export function parseUnit(text: string): Unit {
  for (const [pattern, factor, offset] of TEMPERATURES)
    if (pattern.test(text.trim())) return { text, factor, offset, dimension: TEMPERATURE };

  const unknown = (): InputError =>
    new InputError(`${quoted(text)} is not a known unit. Write it like mg/l, m3/h, 1/d, °C, or - for a plain number.`);
  const [plain, basis] = text.normalize("NFKC").replaceAll("−", "-").split(" as ");
  const groups = plain.split("/").map((group) => group.split(/[\s·*.()]+/).filter(Boolean));
  if (text.length > 60 || groups.some((group) => group.length === 0)) throw unknown();
  if (basis) groups[0].push(basis.trim());

  let factor = 1;
  let dimension: Dimension = NONE;
  for (const [position, group] of groups.entries()) {
    for (const term of group) {
      const [symbol, exponent] = lookUp(term) ? [term, "1"] : (/^(.+?)\^?(-?\d)$/.exec(term)?.slice(1) ?? [term, "1"]);
      const known = lookUp(symbol);
      if (!known) throw unknown();
      const power = Number(exponent) * (position === 0 ? 1 : -1);
      factor = power < 0 ? factor / known[0] ** -power : factor * known[0] ** power;
      dimension = dimension.map((have, i) => have + power * known[1][i]);
    }
  }
  return { text, factor, offset: 0, dimension };
}

function lookUp(symbol: string): [number, Dimension] | undefined {
  return SYMBOLS.get(CAPITALS.get(symbol) ?? symbol.toLowerCase());
}

export function sameKind(a: Unit, b: Unit): boolean {
  return a.dimension.every((power, i) => power === b.dimension[i]);
}

export function toInternal(value: number, unit: Unit): number {
  return value * unit.factor + unit.offset;
}

export function fromInternal(value: number, unit: Unit): number {
  return (value - unit.offset) / unit.factor;
}

export interface Quantity {
  /** In internal units. */
  value: number;
  unit: Unit;
}

const NUMBER = String.raw`[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`;
const QUANTITY = new RegExp(String.raw`^(${NUMBER})(?:/(\d+)$|\s*(.*)$)`, "i");

export function looksLikeQuantity(text: string): boolean {
  return /^[-+]?\.?\d/.test(text.trim());
}

export const ambiguousNumber = (text: string): string =>
  `${quoted(text)} is ambiguous. Use a decimal point and no thousands separator.`;

/** The end of a message about a unit of the wrong kind. */
export const gallonsHint = (unit: string): string =>
  /^MG(\/(d|day|h|hr))?$/i.test(unit) && unit.startsWith("M")
    ? " MG reads as milligrams: a million gallons is Mgal."
    : "";

/** Reads `2700 m3`, `15min`, `0.67` or `24/26`. With `like`, the unit must be of that kind. */
export function parseQuantity(text: string, like?: Unit): Quantity {
  const example = `${like?.text === "-" ? "0.5" : `12 ${like?.text ?? "mg/l"}`}`;
  const [, digits, divisor, symbols] = QUANTITY.exec(text.trim()) ?? [];
  if (digits === undefined) throw new InputError(`${quoted(text)} is not a quantity. Write it like ${example}.`);
  if (/^(,\d|\d{3}\b)/.test(symbols ?? "")) throw new InputError(ambiguousNumber(text));

  const unit = parseUnit(symbols?.startsWith("/") ? `1${symbols}` : symbols || "-");
  if (like && !sameKind(unit, like)) {
    throw new InputError(
      symbols
        ? `${quoted(text)} has the wrong kind of unit. Write it like ${example}.${gallonsHint(symbols)}`
        : `${quoted(text)} needs a unit, as in ${digits} ${like.text}.`,
    );
  }
  const value = toInternal(Number(digits) / Number(divisor ?? 1), unit);
  if (!Number.isFinite(value)) throw new InputError(`${quoted(text)} is not a finite number.`);
  return { value, unit };
}

/** The kinds of quantity that plant files hold, each by a usual unit. */
export const KINDS = {
  number: parseUnit("-"),
  length: parseUnit("m"),
  area: parseUnit("m2"),
  volume: parseUnit("m3"),
  duration: parseUnit("min"),
  rate: parseUnit("1/d"),
  speed: parseUnit("m/d"),
  flow: parseUnit("m3/h"),
  concentration: parseUnit("mg/l"),
  specificVolume: parseUnit("m3/g"),
  temperature: parseUnit("°C"),
} as const;

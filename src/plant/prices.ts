import { InputError, quoted, suggest } from "./input-error.ts";

const MASS = { kg: 1e3, t: 1e6, g: 1, lb: 453.59237 };

/** What each price can be quoted for, in internal units: grams, kWh, m3 and kW. The first is the usual one. */
const QUOTED_FOR = {
  surfactant: MASS,
  energy: { kWh: 1, MWh: 1e3 },
  sludge: MASS,
  discharge: MASS,
  fine: MASS,
  tank: { m3: 1, l: 1e-3, gal: 0.003785411784 },
  aeration: { kW: 1, hp: 0.7457 },
} satisfies Record<string, Record<string, number>>;

export type Priced = keyof typeof QUOTED_FOR;
export const PRICED = Object.keys(QUOTED_FOR) as Priced[];

export interface Price {
  /** For one internal unit. */
  value: number;
  currency: string;
}

export type Prices = Partial<Record<Priced, Price>>;

const examplePrice = (item: Priced): string => `1.5 EUR/${Object.keys(QUOTED_FOR[item])[0]}`;

/** Reads `1.5 EUR/kg`, `1.5 €/kg COD` or `$1.5/kg`. */
export function readPrice(item: Priced, text: string): Price {
  const pattern = /^(\p{Sc})?\s*(\d+\.?\d*(?:e[-+]?\d+)?)\s*([A-Z]{3}|\p{Sc})?\s*\/\s*(\w+)(?: COD)?$/u;
  const [, before, digits, after, per] = pattern.exec(text.slice(0, 80).normalize("NFKC").trim()) ?? [];
  const currency = before ?? after;
  if (!currency || !Number.isFinite(Number(digits)))
    throw new InputError(`${quoted(text)} is not a price. Write it like ${examplePrice(item)}.`);
  const sizes = new Map<string, number>(Object.entries(QUOTED_FOR[item]));
  const size = sizes.get(per);
  if (size === undefined)
    throw new InputError(`${item} cannot be priced by ${quoted(per)}. ${suggest(per, sizes.keys())}`);
  return { value: Number(digits) / size, currency: currency === "€" ? "EUR" : currency };
}

export function currencyOf(prices: Prices): string | undefined {
  const currencies = [...new Set(Object.values(prices).map(({ currency }) => currency))];
  if (currencies.length > 1) throw new InputError(`The prices are in ${currencies.join(" and ")}. Give all in one.`);
  return currencies[0];
}

/** The prices that a calculation cannot do without. */
export function pricesOf<Item extends Priced>(prices: Prices, needed: readonly Item[]): Record<Item, number> {
  const missing = needed.filter((item) => !prices[item]);
  if (missing.length > 0)
    throw new InputError(
      `No price is given for ${missing.join(", ")}. Add each under planning.cost.prices, or like --price "${missing[0]}=${examplePrice(missing[0])}".`,
    );
  return Object.fromEntries(needed.map((item) => [item, prices[item]?.value])) as Record<Item, number>;
}

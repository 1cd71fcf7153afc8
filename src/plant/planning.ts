import { z } from "zod";
import { field, quantity, readQuantity } from "./fields.ts";
import { InputError, quoted, suggest } from "./input-error.ts";
import { currencyOf, PRICED, type Price, type Priced, readPrice } from "./prices.ts";
import { MAX_DAYS, PROCEDURES, parseSchedule } from "./schedule.ts";
import { DAY, MINUTE } from "./time.ts";
import { KINDS, looksLikeQuantity, parseUnit } from "./units.ts";
import type { YamlFile } from "./yaml-file.ts";

export const GOALS = ["surfactant", "cost"] as const;

/** For each m3 of tank. Inside it is g/m3, like any concentration. */
export const PER_TANK_VOLUME = parseUnit("kg COD/m3");

const MAX_SCHEDULES = 20;

export function readDays(text: string): number {
  const days = /^\d+$/.test(text) ? Number(text) : readQuantity(text, parseUnit("d"), "positive");
  if (Math.abs(days - Math.round(days)) > 1e-9 || days < 1 || days > MAX_DAYS)
    throw new InputError(`${quoted(text)} must be a whole number of days, from 1 to ${MAX_DAYS}.`);
  return Math.round(days);
}

/** An amount, or the name of a schedule, which stands for what that schedule comes to. */
export type Limit = number | string;

export const readLimit = (text: string): Limit =>
  looksLikeQuantity(text) ? readQuantity(text, PER_TANK_VOLUME, "not negative") : text;

const limit = field(readLimit).optional();
const scheduleName = z
  .string()
  .regex(/^\p{L}[\p{L}\p{N}_-]{0,63}$/u, "must start with a letter and hold only letters, digits, - and _.")
  .refine((name) => !(name in PROCEDURES) && name !== "plan" && name !== "given", "is taken. Choose another name.");

const acclimatisation = z.strictObject({
  /** For a plant whose own model does not acclimatise: the model to plan with, and its constants. */
  model: z.string().optional(),
  parameters: z.record(z.string(), z.string()).default({}),
  deadline: field(readDays).default(41),
  minimise: z.enum(GOALS).default("surfactant"),
  /** Turns the paper's loads into doses. */
  solids: quantity(parseUnit("kg TSS/m3")).default(1000),
  limits: z
    .strictObject({
      dose: quantity(PER_TANK_VOLUME).optional(),
      effluentCOD: limit,
      discharged: limit,
      excessSludge: limit,
      biomass: limit,
    })
    .prefault({}),
  schedules: z
    .record(scheduleName, field(parseSchedule))
    .refine((all) => Object.keys(all).length <= MAX_SCHEDULES, `may hold at most ${MAX_SCHEDULES} schedules.`)
    .default({}),
});

const prices = z.strictObject(
  Object.fromEntries(PRICED.map((item) => [item, field((text) => readPrice(item, text)).optional()])) as Record<
    Priced,
    z.ZodOptional<z.ZodType<Price, string>>
  >,
);

const cost = z.strictObject({
  prices: prices.prefault({}),
  /** How long each new surfactant is in the wastewater. */
  campaign: field(readDays).default(60),
  campaignsPerYear: quantity(KINDS.number).default(4),
  /** The campaign's daily dose, if it is not the plant file's usual feed. */
  load: quantity(PER_TANK_VOLUME).optional(),
  /** The COD in the effluent that a design must keep to, and above which the fine is paid. */
  consent: quantity(KINDS.concentration).default(125),
  kgOxygenPerKWh: quantity(KINDS.number).default(2),
  lifetimeYears: quantity(KINDS.number).default(20),
  interest: quantity(KINDS.number, "share").default(0.05),
  loadFactor: quantity(KINDS.number).default(5),
  discount: quantity(KINDS.number, "share").default(0.66),
});

export function readCycle(text: string): number {
  const days = readQuantity(text, KINDS.duration, "positive");
  if (Math.round(days * DAY) < 5 * MINUTE || Math.round(days * DAY) > 90 * MINUTE)
    throw new InputError(`${quoted(text)} must lie between 5 and 90 min.`);
  return days;
}

const calibration = z.strictObject({
  cycle: field(readCycle).default((30 * MINUTE) / DAY),
  minOxygen: quantity(KINDS.concentration, "not negative").default(2),
  /** Half of θ1's 95 % interval, at most. */
  theta1Within: quantity(KINDS.number, "share").optional(),
  /** The sludge and the vessel, for as long as no twin has measured them. */
  mu_max_H: quantity(KINDS.rate).optional(),
  mu_max_A: quantity(KINDS.rate).optional(),
  kLa: quantity(KINDS.rate).optional(),
  baseline: quantity(KINDS.concentration).optional(),
});

export const planningSchema = z.strictObject({
  acclimatisation: acclimatisation.prefault({}),
  cost: cost.prefault({}),
  calibration: calibration.prefault({}),
});

export type Planning = z.output<typeof planningSchema>;

/** The plant file's section, or all the defaults. */
export function planningOf({
  file,
  planning = planningSchema.parse({}),
}: {
  file: YamlFile;
  planning?: Planning;
}): Planning {
  const { acclimatisation: settings, cost } = planning;
  for (const [name, limit] of Object.entries(settings.limits))
    if (typeof limit === "string")
      file.at(["planning", "acclimatisation", "limits", name], () => scheduleNamed(settings, limit));
  file.at(["planning", "cost", "prices"], () => currencyOf(cost.prices));
  return planning;
}

/** The paper's seven and the plant's own, in g COD/m3. */
export function schedulesOf({ solids, schedules }: Planning["acclimatisation"]): Map<string, number[]> {
  const scaled = (name: string, doses: number[], factor: number): [string, number[]] => [
    name,
    doses.map((dose) => dose * factor),
  ];
  return new Map([
    ...Object.entries(PROCEDURES).map(([name, text]) => scaled(name, parseSchedule(text), solids)),
    ...Object.entries(schedules).map(([name, doses]) => scaled(name, doses, PER_TANK_VOLUME.factor)),
  ]);
}

export function scheduleNamed(settings: Planning["acclimatisation"], name: string): number[] {
  const all = schedulesOf(settings);
  const doses = all.get(name);
  if (doses) return doses;
  throw new InputError(`${quoted(name)} is neither a number nor the name of a schedule. ${suggest(name, all.keys())}`);
}

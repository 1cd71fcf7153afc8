import { z } from "zod";
import { formatVersion, identifier, quantity, unitField } from "../../plant/fields.ts";
import { KINDS } from "../../plant/units.ts";

export const ELEMENTS = ["COD", "N", "charge"] as const;
export type Element = (typeof ELEMENTS)[number];

const number = quantity(KINDS.number, "any");
const expression = z.string();
const about = z.string().optional();
const content = { COD: expression.optional(), N: expression.optional(), charge: expression.optional() };
const shares = z.record(z.string(), quantity(KINDS.number, "share"));

const component = z.strictObject({
  about,
  unit: unitField,
  phase: z.enum(["soluble", "particulate", "fixed"]).default("soluble"),
  ...content,
  typical: quantity(KINDS.number).default(1),
  initial: expression.optional(),
  influent: number.optional(),
});

const parameter = z.strictObject({
  about,
  value: number,
  unit: unitField,
  bounds: z.tuple([number, number], "must be [lowest, highest]."),
  theta: quantity(KINDS.number).optional(),
});

const process = z.strictObject({ about, rate: expression, stoichiometry: z.record(z.string(), expression) });

export const modelSchema = z.strictObject({
  version: formatVersion,
  title: z.string(),
  source: z.string().optional(),
  extends: z.string().optional(),
  without: z.array(z.string()).default([]),
  referenceTemperature: quantity(KINDS.temperature, "any").optional(),
  components: z.record(identifier, component).default({}),
  sinks: z.record(identifier, z.strictObject({ about, ...content })).default({}),
  parameters: z.record(identifier, parameter).default({}),
  definitions: z.record(identifier, expression).default({}),
  processes: z.record(z.string(), process).default({}),
  outputs: z.record(identifier, z.strictObject({ about, unit: unitField, value: expression })).default({}),
  sets: z.record(z.string(), z.record(z.string(), number)).default({}),
  roles: z
    .strictObject({
      oxygen: z.string(),
      oxygenTransfer: z.string(),
      ammonium: z.string(),
      nitrifierGrowth: z.string(),
      nitrification: z.string(),
    })
    .partial()
    .default({}),
  acclimatises: z.record(z.string(), z.enum(["up", "down"])).optional(),
  wastewater: z
    .strictObject({ COD: shares, organicNitrogen: shares, nitrogenPerCOD: number, ammoniumPerTKN: number })
    .optional(),
});

export type ModelSettings = z.output<typeof modelSchema>;

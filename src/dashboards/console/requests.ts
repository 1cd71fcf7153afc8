// What /api/v1 takes in queries and bodies.
import { z } from "zod";
import { EVENT_TYPES } from "../../plant/events.ts";
import { PROTECTIONS } from "../../plant/protection.ts";

// In a query, the + of an offset arrives as a space unless it is encoded.
const instant = z
  .preprocess(
    (given) => (typeof given === "string" ? given.replace(/ (?=\d\d:\d\d$)/, "+") : given),
    z.iso.datetime({ offset: true, error: "must be a time such as 2026-03-02T12:00:00Z." }),
  )
  .transform((text) => Date.parse(text));

function count(least: number, most: number, usual: number): z.ZodType<number> {
  const fault = `must be a whole number from ${least} to ${most}.`;
  return z.coerce.number(fault).int(fault).min(least, fault).max(most, fault).default(usual);
}

function between(least: number, most: number): z.ZodNumber {
  const fault = `must be a number from ${least} to ${most}.`;
  return z.number(fault).min(least, fault).max(most, fault);
}

export const streamQuery = z.strictObject({
  from: instant.optional(),
  readings: z.stringbool("must be true or false.").default(false),
});

export const eventQuery = z.strictObject({
  from: instant.optional(),
  to: instant.optional(),
  types: z
    .string("must be given once.")
    .transform((text) => text.split(","))
    .pipe(z.array(z.enum(EVENT_TYPES, `must be a list of ${EVENT_TYPES.join(", ")}.`)))
    .optional(),
  limit: count(1, 100_000, 1000),
});

export const seriesQuery = z
  .strictObject({ from: instant, to: instant, points: count(2, 5000, 1000) })
  .refine(({ from, to }) => from <= to, { path: ["from"], error: "must not be later than to." });

export const whatIfBody = z.strictObject(
  {
    hours: between(0.25, 72),
    air: between(0, 5).optional(),
    flow: between(0, 5).optional(),
    divert: z.enum(PROTECTIONS, `must be one of ${PROTECTIONS.join(", ")}.`).optional(),
    loadHours: between(0.25, 168).optional(),
  },
  { error: ({ code }) => (code === "invalid_type" ? "The body must be a JSON object." : undefined) },
);

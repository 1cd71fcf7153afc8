import { z } from "zod";
import { actionSchema } from "../../plant/action.ts";
import { PROTECTIONS } from "../../plant/protection.ts";

// What reports, summaries and the twin rely on in a file from outside. Further fields pass as they are.

const MAX_INSTANT = 8.64e15;

export const isoInstant = z.iso.datetime();
const instant = z.number().min(-MAX_INSTANT).max(MAX_INSTANT);
const text = z.string();
const number = z.number();
/** JSON writes an infinite bound as null. */
const figure = number.nullable();
const interval = { value: figure, low: figure, high: figure };
const severity = z.enum(["warning", "critical"]);
const about = { id: text, kind: text, severity, subject: text, message: text };
const peak = z.object({ slope: figure, height: figure, area: figure }).nullable();
const curve = z.array(figure).max(10_000);

const FIELDS: Record<string, z.ZodRawShape> = {
  estimate: { parameter: text, ...interval, unit: text, identifiable: z.boolean(), healthy: figure.optional() },
  forecast: { sensor: text, minutes: number.min(0).max(1e6), ...interval, score: figure.optional() },
  fit: { sensor: text, measured: figure, modelled: figure },
  status: { state: text, message: text },
  structure: { selected: text, previous: text.nullable(), evidence: z.record(text, figure) },
  respirogram: {
    kind: text,
    injected: isoInstant,
    structure: text,
    fault: text.optional(),
    stBOD: figure,
    mu_max_H: figure,
    mu_max_A: figure,
    peak,
    inhibition: peak,
    curve: z.object({ minutes: curve, measured: curve, fitted: curve }),
  },
  alert: {
    ...about,
    state: z.enum(["firing", "resolved"]),
    toxicity: z
      .object({
        hit: z.array(z.object({ population: text, loss: number })),
        since: isoInstant,
        evidence: z.array(text),
      })
      .optional(),
  },
  alarm: { ...about, state: text, change: text, until: isoInstant.optional() },
  advice: {
    alert: text,
    advised: z.enum(PROTECTIONS),
    ammoniumLimit: number,
    assumptions: z.array(text),
    options: z.array(
      z.object({
        action: z.enum(PROTECTIONS),
        peakAmmonium: figure,
        untreatedCod: figure,
        untreatedNitrogen: figure,
        daysToRecover: figure,
        basinHours: figure,
        actBy: isoInstant.nullable(),
      }),
    ),
  },
  action: {
    action: text,
    at: isoInstant,
    by: text,
    note: text.optional(),
    alert: text.optional(),
    minutes: number.optional(),
    refused: text.optional(),
  },
};

const anyEvent = z.object({ type: text, time: isoInstant });
const EVENTS = new Map(Object.entries(FIELDS).map(([type, fields]) => [type, anyEvent.extend(fields)]));

export const eventShape = (line: Record<string, unknown>): z.ZodType => EVENTS.get(String(line.type)) ?? anyEvent;

const tick = z.object({ tick: instant });
const reading = z.object({ sensor: text, time: instant, value: number, quality: z.enum(["good", "uncertain", "bad"]) });
const action = z
  .looseObject({ at: instant })
  .transform(({ at: _, ...request }): unknown => request)
  .pipe(actionSchema);

export const entryShape = (line: Record<string, unknown>): z.ZodType =>
  "action" in line ? action : "tick" in line ? tick : reading;

export const summaryShape = z.object({
  id: text.regex(/^[\w-]{1,64}$/),
  plant: text,
  start: isoInstant,
  end: isoInstant.nullable(),
  severity,
  kinds: z.array(text),
  title: text,
});

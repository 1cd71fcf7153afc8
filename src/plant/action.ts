import { z } from "zod";

const text = (most: number): z.ZodString =>
  z.string().trim().min(1, "must not be empty.").max(most, `must be at most ${most} characters.`);
const minutes = (most: number): z.ZodNumber =>
  z.number("must be a number.").min(1, "must be at least 1.").max(most, `must be at most ${most}.`);

const WEEK_IN_MINUTES = 7 * 24 * 60;

const signed = { by: text(100), note: text(1000).optional() };
/** An alert's `id`. */
const alert = text(400);

/** What an operator may tell the twin. */
export const actionSchema = z.discriminatedUnion("action", [
  z.strictObject({ action: z.literal("acknowledge"), alert, ...signed }),
  z.strictObject({
    action: z.literal("shelve"),
    alert,
    minutes: minutes(WEEK_IN_MINUTES),
    ...signed,
    note: text(1000),
  }),
  z.strictObject({ action: z.literal("unshelve"), alert, ...signed }),
  /** The respirometer has been given fresh sludge. */
  z.strictObject({ action: z.literal("renew-sludge"), ...signed }),
  /** How long the toxic load of the present incident lasts, counted from its start. */
  z.strictObject({ action: z.literal("expect-load"), minutes: minutes(WEEK_IN_MINUTES), ...signed }),
]);

export type ActionRequest = z.output<typeof actionSchema>;

/** An action in a plant's log. It counts at the plant time that the log has reached. `at` is the wall time, for the record. */
export type Action = ActionRequest & { at: number };

import { z } from "zod";
import { InputError, quoted, suggest } from "../plant/input-error.ts";

export const names = z
  .array(z.string("must be a name."), "must be an array of names.")
  .min(1, "name at least one.")
  .transform((listed) => [...new Set(listed)]);

/** A quantity with its unit, as in a plant file. */
export const written = (example: string): z.ZodString => z.string(`must be text with a unit, like "${example}".`);

export const callback = <T>(): z.ZodType<T> =>
  z.custom<T>((given) => typeof given === "function", "must be a function.");

/** Plain JavaScript has no compiler to catch a misspelt option, which would else be passed over in silence. */
export function checkedOptions<Schema extends z.ZodObject>(schema: Schema, given: unknown): z.output<Schema> {
  if (typeof given !== "object" || given === null) throw new InputError("The options must be an object.");
  const known = Object.keys(schema.shape);
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown !== undefined) throw new InputError(`${quoted(unknown)} is no option. ${suggest(unknown, known)}`);
  const result = schema.safeParse(given);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new InputError(`${String(path[0])}: ${message}`);
}

import { readFileSync } from "node:fs";
import { InputError } from "../../plant/input-error.ts";

/** The environment variable `name`, or the content of the file that `name`_FILE names. */
export function secret(name: string): string | undefined {
  const path = process.env[`${name}_FILE`];
  if (!path) return process.env[name] || undefined;
  try {
    return readFileSync(path, "utf8").replace(/^\ufeff|\r?\n$/g, "");
  } catch (error) {
    throw new InputError(
      `${name}_FILE names ${path}, which cannot be read (${(error as NodeJS.ErrnoException).code}).`,
    );
  }
}

import { readQuantity, type Sign } from "../plant/fields.ts";
import { InputError } from "../plant/input-error.ts";
import type { Unit } from "../plant/units.ts";

/** Reads the value of an option, and names the option in any complaint. */
export function flagValue<T>(flag: string, read: (text: string) => T): (text: string) => T {
  return (text) => {
    try {
      return read(text);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${flag}: ${error.message}`) : error;
    }
  };
}

/** An option such as `--for 14d`, in internal units. */
export function quantityFlag(flag: string, kind: Unit, sign: Sign = "positive"): (text: string) => number {
  return flagValue(flag, (text) => readQuantity(text, kind, sign));
}

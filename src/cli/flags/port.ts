import { InputError, quoted } from "../../plant/input-error.ts";

export function portFlag(flag: string): (text: string) => number {
  return (text) => {
    if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
    throw new InputError(`${flag}: ${quoted(text)} is no port. Give a whole number from 0 to 65535.`);
  };
}

import { accessSync, constants, existsSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError } from "../plant/input-error.ts";
import { remark } from "./output.ts";

type Save = (content: string | Buffer) => void;

/** Checks the place at once, so that no long work is lost to a typing error, and gives the way to write there. */
export function outputFile(flag: string, path: string, inputs: string[]): Save;
export function outputFile(flag: string, path: string | undefined, inputs: string[]): Save | undefined;
export function outputFile(flag: string, path: string | undefined, inputs: string[]): Save | undefined {
  if (path === undefined) return undefined;
  const real = (name: string): string => (existsSync(name) ? realpathSync(name) : resolve(name));
  const writing = (act: () => void): void => {
    try {
      act();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw new InputError(
        `${flag}: ${path} cannot be written (${code}). Check that its folder exists and is writable.`,
      );
    }
  };
  if (inputs.some((input) => real(input) === real(path)))
    throw new InputError(`${flag} would overwrite ${path}, which this command uses. Give another name.`);
  if (path === "" || (existsSync(path) && statSync(path).isDirectory()))
    throw new InputError(`${flag} needs the name of a file, not of a folder.`);
  writing(() => accessSync(existsSync(path) ? path : dirname(path), constants.W_OK));
  return (content) => {
    writing(() => writeFileSync(path, content));
    remark(`Wrote ${path}.`);
  };
}

import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { CannotRun } from "./cannot-run.ts";

export const projectPath = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** A file of the validation data, which is kept beside the project. */
export function sharedPath(path: string): string {
  const file = projectPath(`../shared/${path}`);
  if (!existsSync(file))
    throw new CannotRun(`it needs ../shared/${path}. The validation data is not part of this repository.`);
  return file;
}

/** The columns of a plain table of numbers, by name. */
export function readColumns(file: string): Record<string, number[]> {
  const [header, ...rows] = readFileSync(file, "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return Object.fromEntries(header.map((name, i) => [name, rows.map((row) => Number(row[i]))]));
}

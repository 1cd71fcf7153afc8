import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, it } from "vitest";

const root = fileURLToPath(new URL("../../../shared/", import.meta.url));

export const sharedPath = (path) => root + path;

/** Tests on the validation data, which is kept beside the project. Without it they skip, and in CI they fail. */
export function describeWithShared(name, body) {
  if (existsSync(root)) describe(name, body);
  else if (process.env.CI)
    it(name, () => {
      throw new Error("The validation data is missing: CI needs it in ../shared.");
    });
  else it.skip(`${name} (skipped: no validation data in ../shared)`, () => {});
}

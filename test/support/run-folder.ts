import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A folder that lasts for the whole run, for modules that several test files share. */
export default function setup({ provide }) {
  const folder = mkdtempSync(join(tmpdir(), "sludgetwin-"));
  provide("runFolder", folder);
  return () => rmSync(folder, { recursive: true, force: true });
}

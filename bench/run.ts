import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { CannotRun } from "./support/cannot-run.ts";

// Every other file in this folder is a benchmark, and exports `run`.
const all = readdirSync(new URL(".", import.meta.url))
  .filter((file) => file.endsWith(".ts") && file !== "run.ts")
  .map((file) => file.slice(0, -".ts".length))
  .sort();
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !all.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${all.join(", ")}.`);
  process.exit(2);
}

console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.version}`);
for (const name of asked.length > 0 ? asked : all) {
  console.log(`\n== ${name}`);
  try {
    const benchmark: { run(): Promise<void> } = await import(`./${name}.ts`);
    await benchmark.run();
  } catch (error) {
    if (!(error instanceof CannotRun)) throw error;
    console.error(`Not run: ${error.message}`);
    process.exitCode = 1;
  }
}

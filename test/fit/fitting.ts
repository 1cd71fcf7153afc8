import { readFileSync } from "node:fs";
import { Command } from "commander";
import { vi } from "vitest";
import { addFit } from "../../src/cli/fit.ts";
import { seededRandom } from "../../src/estimator/fit/search.ts";
import { PlantModel } from "../../src/model/plant-model.ts";
import { simulate } from "../../src/model/simulate.ts";
import { readPlant } from "../../src/plant/plant.ts";
import { MINUTE } from "../../src/plant/time.ts";

export function normalNoise(seed) {
  const random = seededRandom(seed);
  return () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** The time and the columns named in `noise`, each with that standard deviation added. */
export function withNoise(csv, noise, seed) {
  const normal = normalNoise(seed);
  const [head, ...rows] = csv
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const names = Object.keys(noise);
  const noisy = rows.map((row) => [
    row[0],
    ...names.map((name) => Number(row[head.indexOf(name)]) + noise[name] * normal()),
  ]);
  return [[head[0], ...names], ...noisy].join("\n");
}

export const read = (path) => readFileSync(path, "utf8");

/** Runs the command in this process, which is quicker than starting the program, and gives its standard output. */
export async function runFit(...args) {
  const program = new Command().exitOverride();
  addFit(program);
  const [stdout, stderr] = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, "write").mockReturnValue(true),
  );
  try {
    await program.parseAsync(["fit", ...args], { from: "user" });
    return stdout.mock.calls.map(([text]) => text).join("");
  } finally {
    stdout.mockRestore();
    stderr.mockRestore();
  }
}

export const fitsOf = async (...args) => JSON.parse(await runFit(...args, "--json")).fits;

/** What the measuring sensors of a plant file read, as CSV. */
export function simulated(path, minutes, every) {
  const model = new PlantModel(readPlant(path));
  const columns = [...model.plant.sensors.values()].filter(({ measures }) => measures).map(({ name }) => name);
  const { rows } = simulate(model, { duration: minutes * MINUTE, every: every * MINUTE, columns, tolerance: 1e-7 });
  return [["t_min", ...columns], ...[...rows].map(({ time, values }) => [time / MINUTE, ...values])].join("\n");
}

export const estimatesOf = (model) => Object.fromEntries(model.parameters.map((each) => [each.name, each]));

import { existsSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { listColumns } from "../../src/ingest/files/recording.ts";
import { PlantModel } from "../../src/model/plant-model.ts";
import { simulate } from "../../src/model/simulate.ts";
import { readPlant } from "../../src/plant/plant.ts";
import { HOUR } from "../../src/plant/time.ts";
import { projectPath, scratchFolder, sludgetwin } from "../support/cli.ts";

const { path, write } = scratchFolder();

it.each(["continuous", "intermittent", "sequencing-batch", "respirometer"])("has a %s template that runs", (name) => {
  const model = new PlantModel(readPlant(projectPath(`templates/${name}.yaml`)));
  for (const tracked of model.plant.track) expect(model.process.parameters.has(tracked), tracked).toBe(true);
  const rows = [...simulate(model, { duration: 6 * HOUR, every: HOUR }).rows];
  expect(rows.map(({ values }) => values.every(Number.isFinite))).toEqual(Array(7).fill(true));
});

it("prints a template that points to the schema", async () => {
  const { stdout } = await sludgetwin("init", "--template", "respirometer");
  expect(stdout).toContain("\nrespirometer:\n");
  expect(existsSync(new URL(/\$schema=(\S+)/.exec(stdout)[1]))).toBe(true);
});

it("keeps the unit in a name when the unit row has only a dash", async () => {
  const data = write("dashes.csv", "time,Q [MGD],pH\n,-,-\n2026-03-02 08:00,1,7\n");
  expect(await listColumns(data, { timezone: "UTC" })).toEqual([
    { name: "Q", unit: "MGD" },
    { name: "pH", unit: "-" },
  ]);
});

it("never overwrites", async () => {
  const mine = write("mine.yaml", "mine");
  expect(await sludgetwin("init", mine)).toMatchObject({ status: 2, stderr: expect.stringContaining("exists") });
  expect(readFileSync(mine, "utf8")).toBe("mine");
});

it("lists columns with their units, and keeps awkward names as text", async () => {
  const data = write(
    "data.csv",
    "time;Flow (MGD);0101 [mgN/l];no;a: #b [°F];constructor\n2026-03-02 08:00;1;2;3;4;5\n",
  );
  await sludgetwin("init", path("north.yaml"), "--data", data, "--timezone", "Europe/Brussels");
  const plant = readPlant(path("north.yaml"));
  expect(plant).toMatchObject({ name: "north", timezone: "Europe/Brussels" });
  expect([...plant.sensors.values()].map(({ name, column, unit }) => [column ?? name, unit.text])).toEqual([
    ["flow", "m3/h"],
    ["0101", "mg N/l"],
    ["no", "-"],
    ["a: #b", "°F"],
    ["constructor", "-"],
  ]);
  expect(Object.keys(parse(plant.file.text, { version: "1.1" }).sensors)).toEqual([...plant.sensors.keys()]);
});

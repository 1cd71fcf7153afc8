import { readdirSync, readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { plantJsonSchema } from "../../schema/generate.ts";
import { projectPath } from "../support/cli.ts";

const read = (path) => readFileSync(projectPath(path), "utf8");
const shipped = JSON.parse(read("schema/plant.schema.json"));
const validate = new Ajv({ strict: false }).compile(shipped);
const faultsIn = (text) => (validate(parse(text, { merge: true })) ? [] : validate.errors);

it("is current (schema/generate.ts renews it)", () => {
  expect(shipped).toEqual(plantJsonSchema());
});

it("passes every example and template, as an editor reads them", () => {
  const plants = ["examples", "templates"]
    .flatMap((folder) => readdirSync(projectPath(folder), { recursive: true }).map((file) => `${folder}/${file}`))
    .filter((path) => path.endsWith(".yaml") && /^tanks:/m.test(read(path)));
  expect(plants.length).toBeGreaterThan(20);
  for (const path of plants) expect(faultsIn(read(path)), path).toEqual([]);
});

it("takes numbers and booleans, and refuses a misspelt key", () => {
  const plant = "version: 1\nname: 7\ntanks: [{ name: a, volume: 1 m3 }]\nprotection: { bypass: true }\n";
  expect(faultsIn(plant)).toEqual([]);
  expect(faultsIn(`${plant}sensors: { do: { unit: mg/l, nosie: 1 } }`)).toMatchObject([
    { params: { additionalProperty: "nosie" } },
  ]);
});

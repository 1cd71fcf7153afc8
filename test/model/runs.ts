import { readFileSync } from "node:fs";
import { parse, stringify } from "yaml";
import { PlantModel } from "../../src/model/plant-model.ts";
import { simulate } from "../../src/model/simulate.ts";
import { parsePlant, readPlant } from "../../src/plant/plant.ts";
import { DAY } from "../../src/plant/time.ts";
import { YamlFile } from "../../src/plant/yaml-file.ts";
import { projectPath } from "../support/cli.ts";

export const example = (path) => new PlantModel(readPlant(projectPath(`examples/${path}.yaml`)));

export const exampleSettings = (path) => parse(readFileSync(projectPath(`examples/${path}.yaml`), "utf8"));

export const plantWith = (settings) =>
  new PlantModel(parsePlant(new YamlFile("plant.yaml", stringify({ name: "test", ...settings }))));

/** Simulates, with times in days, and gives each column as an array. Inputs are lists of [day, internal value]. */
export function run(model, columns, days, every = days, { inputs = {}, ...options } = {}) {
  const series = Object.entries(inputs).map(([name, points]) => [
    name,
    { times: points.map(([day]) => Math.round(day * DAY)), values: points.map(([, value]) => value) },
  ]);
  const timing = { duration: Math.round(days * DAY), every: Math.round(every * DAY) };
  const simulation = simulate(model, { ...timing, columns, inputs: new Map(series), tolerance: 1e-7, ...options });
  const rows = [...simulation.rows];
  return Object.fromEntries([
    ["t", rows.map(({ time }) => time / DAY)],
    ...simulation.columns.map((name, i) => [name, rows.map(({ values }) => values[i])]),
  ]);
}

/** The values at the start, which for a plant with a flow are its steady state. */
export const atStart = (model, columns) => {
  const result = run(model, columns, 0, 1);
  return Object.fromEntries(columns.map((name) => [name, result[name][0]]));
};

export function parseCsv(text) {
  const [header, ...rows] = text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const cell = (text) => (text === "" || Number.isNaN(Number(text)) ? text : Number(text));
  return Object.fromEntries(header.map((name, i) => [name, rows.map((row) => cell(row[i]))]));
}

export const readCsv = (path) => parseCsv(readFileSync(path, "utf8"));

/** The largest difference, as a share of the range of `expected`. */
export function errorInRange(actual, expected) {
  const worst = Math.max(...expected.map((value, i) => Math.abs(actual[i] - value)));
  return worst / (Math.max(...expected) - Math.min(...expected));
}

export const relativeError = (actual, expected) => Math.abs(actual / expected - 1);

export const MINUTES = 1 / 1440;

import type { Command } from "commander";
import { constantOf, type Term } from "../model/algebra/term.ts";
import { builtInModels, findModel, loadModel } from "../model/process/load.ts";
import type { ProcessModel } from "../model/process/model.ts";
import { ELEMENTS } from "../model/process/schema.ts";
import { typicalScope } from "../model/process/scope.ts";
import { fromInternal } from "../plant/units.ts";
import { YamlFile } from "../plant/yaml-file.ts";
import { print } from "./output.ts";

const HELP = `
Examples:
  sludgetwin models
  sludgetwin models asm1
  sludgetwin models my-model.yaml`;

export function addModels(program: Command): void {
  program
    .command("models")
    .description("list the built-in process models, or check one and print its matrix")
    .argument("[model]", "a model file, or the name of a built-in model")
    .addHelpText("after", HELP)
    .action((reference?: string) => print(`${(reference ? describe(load(reference)) : catalogue()).join("\n")}\n`));
}

function load(reference: string): ProcessModel {
  return loadModel(YamlFile.read(/[./\\]/.test(reference) ? reference : findModel(reference, "")));
}

function catalogue(): string[] {
  const rows = builtInModels()
    .sort()
    .flatMap((name) => {
      const { title, sets } = load(name);
      return [[name, title], ...(sets.size > 0 ? [["", `  sets: ${[...sets.keys()].join(", ")}`]] : [])];
    });
  return aligned(rows);
}

function describe(model: ProcessModel): string[] {
  const contents = [...[...model.components.values()].map(({ content }) => content), ...model.sinks.values()];
  const balanced = ELEMENTS.filter((element) => contents.some((content) => content[element]));
  const parameters = [...model.parameters.values()].map(({ name, value, unit, bounds }) => {
    const [shown, low, high] = [value, ...bounds].map((number) => rounded(fromInternal(number, unit)));
    return [name, shown, unit.text, `${low} to ${high}`];
  });
  return [
    model.title,
    balanced.length > 0
      ? `Every process balances: ${balanced.join(", ")}.`
      : "No balance was checked, as no component states its COD, N or charge.",
    "",
    "Stoichiometry at the default values, with sinks in brackets:",
    ...aligned(matrix(model)),
    "",
    ...aligned([["parameter", "default", "unit", "bounds"], ...parameters]),
    ...(model.sets.size > 0 ? ["", `Sets: ${[...model.sets.keys()].join(", ")}`] : []),
  ];
}

function matrix(model: ProcessModel): string[][] {
  const scope = typicalScope(model);
  const species = [...model.components.keys(), ...model.sinks.keys()];
  const shown = (coefficient: Term): string => rounded(constantOf(coefficient) ?? Number.NaN);
  return [
    ["process", ...species.map((name) => (model.sinks.has(name) ? `[${name}]` : name))],
    ...[...model.processes.values()].map(({ name, stoichiometry }) => [
      name,
      ...species.map((each) => (stoichiometry.has(each) ? shown(scope.of(stoichiometry.get(each))) : ".")),
    ]),
  ];
}

const rounded = (value: number): string => String(Number(value.toPrecision(4)));

function aligned(rows: string[][]): string[] {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  return rows.map((row) =>
    row
      .map((cell, i) => cell.padEnd(widths[i]))
      .join("  ")
      .trimEnd(),
  );
}

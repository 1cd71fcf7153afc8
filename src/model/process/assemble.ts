import { quoted, suggest } from "../../plant/input-error.ts";
import { toInternal } from "../../plant/units.ts";
import type { Path, YamlFile } from "../../plant/yaml-file.ts";
import { type Expression, parseExpression } from "../algebra/expression.ts";
import {
  type Blame,
  type Component,
  type Content,
  type Definition,
  type Parameter,
  type Process,
  type ProcessModel,
  SURROUNDINGS,
} from "./model.ts";
import { ELEMENTS, type Element, type ModelSettings } from "./schema.ts";

/** One file of a model. Later layers extend earlier ones. */
export interface ModelLayer {
  file: YamlFile;
  settings: ModelSettings;
}

const LIMITS = { components: 100, sinks: 100, parameters: 300, definitions: 300, outputs: 100, processes: 200 };
type Section = keyof typeof LIMITS;

/** These sections share one set of names, so a definition can take the place of an inherited parameter. */
const NAMED: Section[] = ["components", "sinks", "parameters", "definitions", "outputs"];

interface Entry<S extends Section> {
  name: string;
  settings: ModelSettings[S][string];
  blame: Blame;
  read(text: string, known: ReadonlySet<string>, ...within: Path): Expression;
}

export function assembleModel(layers: ModelLayer[]): ProcessModel {
  const section = <S extends Section>(name: S): Entry<S>[] => surviving(layers, name);
  const namesIn = (...sections: Section[]): string[] => sections.flatMap((s) => section(s).map(({ name }) => name));
  const byName = <S extends Section, T>(from: S, make: (entry: Entry<S>) => T): Map<string, T> =>
    new Map(section(from).map((entry) => [entry.name, make(entry)]));
  for (const [depth, layer] of layers.entries()) {
    checkNames(layer);
    checkRemovals(layer, layers.slice(0, depth));
  }

  const known = new Set([...SURROUNDINGS, ...namesIn("components", "parameters", "definitions", "outputs")]);
  const species = namesIn("components", "sinks");
  const parameters = byName("parameters", toParameter);
  const last = <K extends keyof ModelSettings>(key: K): ModelSettings[K] | undefined =>
    layers.findLast(({ settings }) => settings[key] !== undefined)?.settings[key];
  const model: ProcessModel = {
    title: last("title") ?? "",
    referenceTemperature: last("referenceTemperature") ?? 20,
    wastewater: last("wastewater"),
    acclimatises: last("acclimatises"),
    roles: Object.fromEntries(
      layers.flatMap(({ settings }, i) =>
        Object.entries(settings.roles).filter(([, name]) => known.has(name) || i === layers.length - 1),
      ),
    ),
    components: byName("components", (entry) => toComponent(entry, known)),
    sinks: byName("sinks", (entry) => toContent(entry, known)),
    parameters,
    definitions: new Map<string, Definition>([
      ...byName("definitions", ({ settings, read, blame }) => ({ value: read(settings, known), blame })),
      ...byName("outputs", ({ settings: { value, unit }, read, blame }) => ({
        value: read(value, known, "value"),
        unit,
        blame,
      })),
    ]),
    processes: byName("processes", (entry) => toProcess(entry, known, species)),
    sets: toSets(layers, parameters),
  };
  checkReferences(model, layers[layers.length - 1], known);
  return model;
}

function surviving<S extends Section>(layers: ModelLayer[], section: S): Entry<S>[] {
  const entries = new Map<string, Entry<S>>();
  for (const { file, settings } of layers) {
    const replacing = section === "processes" ? [] : NAMED.filter((other) => other !== section);
    for (const name of [...settings.without, ...replacing.flatMap((other) => Object.keys(settings[other]))])
      entries.delete(name);
    for (const [name, entry] of Object.entries(settings[section])) {
      entries.set(name, {
        name,
        settings: entry,
        blame: (message) => file.fail([section, name], message),
        read: (text, known, ...within) => file.at([section, name, ...within], () => parseExpression(text, known)),
      });
    }
    if (entries.size > LIMITS[section]) file.fail([section], `has more than the limit of ${LIMITS[section]} entries.`);
  }
  return [...entries.values()];
}

function checkNames({ file, settings }: ModelLayer): void {
  const taken = new Set<string>([...SURROUNDINGS, "flow", "OUR", "this", "true", "false", "null"]);
  for (const section of NAMED) {
    for (const name of Object.keys(settings[section])) {
      if (taken.has(name) || name in Object.prototype)
        file.fail([section, name], `the name ${name} is taken. Choose another.`);
      taken.add(name);
    }
  }
}

function checkRemovals({ file, settings }: ModelLayer, parents: ModelLayer[]): void {
  const sections = Object.keys(LIMITS) as Section[];
  const inherited = parents.flatMap((parent) => sections.flatMap((section) => Object.keys(parent.settings[section])));
  for (const [i, name] of settings.without.entries()) {
    if (!inherited.includes(name))
      file.fail(["without", i], `${quoted(name)} is not inherited. ${suggest(name, new Set(inherited))}`);
  }
}

function toContent({ settings, read }: Entry<"components" | "sinks">, known: ReadonlySet<string>): Content {
  const given = ELEMENTS.flatMap((element): [Element, Expression][] => {
    const text = settings[element];
    return text === undefined ? [] : [[element, read(text, known, element)]];
  });
  return Object.fromEntries(given);
}

function toComponent(entry: Entry<"components">, known: ReadonlySet<string>): Component {
  const { unit, phase, typical, initial, influent } = entry.settings;
  return {
    name: entry.name,
    unit,
    phase,
    content: toContent(entry, known),
    typical: toInternal(typical, unit),
    initial: initial === undefined ? undefined : entry.read(initial, known, "initial"),
    influent: toInternal(influent ?? 0, unit),
  };
}

function toParameter({ name, settings: { value, unit, bounds, theta }, blame }: Entry<"parameters">): Parameter {
  if (!(bounds[0] <= value && value <= bounds[1])) blame(`its value ${value} lies outside its bounds.`);
  const [low, high] = bounds.map((bound) => toInternal(bound, unit));
  return { name, unit, value: toInternal(value, unit), bounds: [low, high], theta };
}

function toProcess(entry: Entry<"processes">, known: ReadonlySet<string>, species: string[]): Process {
  const { name, settings, read, blame } = entry;
  const stoichiometry = Object.entries(settings.stoichiometry).map(([changed, text]): [string, Expression] => {
    if (!species.includes(changed)) blame(`${quoted(changed)} is no component or sink. ${suggest(changed, species)}`);
    return [changed, read(text, known, "stoichiometry", changed)];
  });
  return { name, rate: read(settings.rate, known, "rate"), stoichiometry: new Map(stoichiometry), blame };
}

function toSets(layers: ModelLayer[], parameters: ReadonlyMap<string, Parameter>): ProcessModel["sets"] {
  const sets = new Map<string, Map<string, number>>();
  for (const [depth, { file, settings }] of layers.entries()) {
    for (const [set, values] of Object.entries(settings.sets)) {
      if (!sets.has(set)) sets.set(set, new Map());
      for (const [name, value] of Object.entries(values)) {
        const parameter = parameters.get(name);
        const internal = parameter ? toInternal(value, parameter.unit) : Number.NaN;
        if (parameter) sets.get(set)?.set(name, internal);
        // An inherited set may name a parameter that this model derives instead.
        if (depth < layers.length - 1) continue;
        if (!parameter) file.fail(["sets", set, name], `is no parameter. ${suggest(name, parameters.keys())}`);
        else if (internal < parameter.bounds[0] || internal > parameter.bounds[1])
          file.fail(["sets", set, name], `${value} lies outside its bounds. Give it in ${parameter.unit.text}.`);
      }
    }
  }
  return sets;
}

function checkReferences(model: ProcessModel, { file }: ModelLayer, known: ReadonlySet<string>): void {
  const { components, parameters, roles, wastewater, acclimatises } = model;
  const among = (path: Path, name: string | undefined, names: Iterable<string>): void => {
    const choices = [...names];
    if (name !== undefined && !choices.includes(name))
      file.fail(path, `${quoted(name)} cannot stand here. ${suggest(name, choices)}`);
  };
  if (components.size === 0) file.fail(["components"], "a model needs at least one component.");
  among(["roles", "oxygen"], roles.oxygen, components.keys());
  among(["roles", "ammonium"], roles.ammonium, components.keys());
  among(["roles", "nitrifierGrowth"], roles.nitrifierGrowth, parameters.keys());
  among(["roles", "nitrification"], roles.nitrification, known);
  among(["roles", "oxygenTransfer"], roles.oxygenTransfer, known);
  for (const name of Object.keys(acclimatises ?? {})) among(["acclimatises", name], name, known);
  for (const name of Object.keys({ ...wastewater?.COD, ...wastewater?.organicNitrogen }))
    among(["wastewater"], name, components.keys());
}

import { readQuantity, readSource, type Sign, type Source } from "../plant/fields.ts";
import { InputError, quoted, suggest } from "../plant/input-error.ts";
import type { Plant } from "../plant/plant.ts";
import { fromInternal, type Unit } from "../plant/units.ts";
import { type Path, YamlFile } from "../plant/yaml-file.ts";
import { findModel, loadModel } from "./process/load.ts";
import type { Component, Parameter, ProcessModel } from "./process/model.ts";
import { type DoseResponse, doseResponses, withToxicants } from "./process/toxicants.ts";

/** A plant file joined to its process model, with the names of the one checked against the other. */
export class PlantModel {
  readonly plant: Plant;
  readonly process: ProcessModel;
  readonly doseResponses: DoseResponse[];
  /** Every parameter, at the reference temperature. */
  readonly values: Map<string, Source>;

  constructor(plant: Plant) {
    const { file } = plant;
    const process = loadModel(file.at(["model"], () => YamlFile.read(findModel(plant.model, file.name))));
    this.plant = plant;
    this.process = withToxicants(process, plant);
    this.doseResponses = doseResponses(process, plant);
    this.values = new Map<string, Source>([...process.parameters.values()].map(({ name, value }) => [name, value]));
    for (const [name, value] of this.parameterSet()) this.values.set(name, value);
    for (const [name, text] of Object.entries(plant.parameters))
      this.values.set(name, this.parameterValue(this.parameter(["parameters", name], name), text));
  }

  parameter(path: Path, name: string): Parameter {
    return this.entryOf(this.process.parameters, "parameter", path, name);
  }

  component(path: Path, name: string): Component {
    return this.entryOf(this.process.components, "component", path, name);
  }

  constant(path: Path, text: string, unit: Unit, sign: Sign = "not negative"): number {
    return this.plant.file.at(path, () => readQuantity(text, unit, sign));
  }

  source(path: Path, text: string, unit: Unit, sign: Sign = "not negative"): Source {
    const units = new Map([...this.plant.sensors].map(([name, sensor]) => [name, sensor.unit]));
    return this.plant.file.at(path, () => readSource(text, unit, sign, units));
  }

  /** A parameter's constant value. One that a sensor gives has the model's default. */
  nominal({ name, value }: Parameter): number {
    const given = this.values.get(name);
    return typeof given === "number" ? given : value;
  }

  private entryOf<T>(entries: ReadonlyMap<string, T>, kind: string, path: Path, name: string): T {
    return (
      entries.get(name) ??
      this.plant.file.fail(
        path,
        `${quoted(name)} is no ${kind} of ${this.plant.model}. ${suggest(name, entries.keys())}`,
      )
    );
  }

  private parameterSet(): ReadonlyMap<string, number> {
    const name = this.plant.parameterSet;
    return name === undefined ? new Map() : this.entryOf(this.process.sets, "parameter set", ["parameterSet"], name);
  }

  private parameterValue({ name, unit, bounds }: Parameter, text: string): Source {
    const path = ["parameters", name];
    const value = this.source(path, text, unit, "any");
    return this.plant.file.at(path, () => {
      if (typeof value === "string" || (bounds[0] <= value && value <= bounds[1])) return value;
      const [low, high] = bounds.map((bound) => Number(fromInternal(bound, unit).toPrecision(6)));
      throw new InputError(`${text} is outside what the model allows, ${low} to ${high} ${unit.text}. Check the unit.`);
    });
  }
}

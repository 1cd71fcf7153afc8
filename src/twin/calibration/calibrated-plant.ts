import { dirname, isAbsolute, relative } from "node:path";
import { PlantModel } from "../../model/plant-model.ts";
import { findModel } from "../../model/process/load.ts";
import { InputError } from "../../plant/input-error.ts";
import { type Plant, parsePlant } from "../../plant/plant.ts";
import { fromInternal, KINDS, looksLikeQuantity, parseQuantity, parseUnit, toInternal } from "../../plant/units.ts";
import { YamlFile } from "../../plant/yaml-file.ts";
import { type Change, influentChanges } from "./calibrated-influent.ts";
import { type Experiment, refuse } from "./experiment.ts";
import type { ParameterResult } from "./result.ts";
import { rivalModel, runModel } from "./run-model.ts";
import type { Run } from "./runs.ts";
import { resolveTargets, type Target } from "./targets.ts";
import { textAt, withValue } from "./yaml-edits.ts";

const DIGITS = 5;
const PERCENT = parseUnit("%");
const HEADER = "# Calibrated with: ";

/** Writes estimates into a plant file. What cannot be written is refused here, before the fit takes its time. */
export class CalibratedPlant {
  private readonly plant: Plant;
  private readonly targets: Target[];
  private readonly destination: string;

  constructor({ rivals, separately }: Experiment, runs: Run[], destination: string) {
    const [rival] = rivals;
    if (rivals.length > 1 || rival.model !== undefined || Object.keys(rival.parameters).length > 0)
      throw new InputError(
        "--write needs the plant file's own model. Put the one that you want there, and remove models.",
      );
    if (separately && runs.length > 1)
      throw new InputError("--write needs one fit, and separately gives one for each run. Remove it.");
    this.plant = rival.plant;
    this.destination = destination;
    const targets = resolveTargets(runModel(rivalModel(rival), runs[0].settings, rival), rival.wishes);
    this.targets = targets.filter(({ name, dial }, k) => {
      const { per, place } = rival.wishes[k];
      const shared = per === undefined || runs.length === 1;
      if (dial.kind === "offset" || dial.kind === "gain")
        refuse(place, [], `a plant file has no place for ${name}. Do not estimate it, or leave out --write.`);
      // How each run began is no property of the plant.
      if (!shared && dial.kind !== "initial")
        refuse(place, ["per"], `a plant file holds one ${name}. Share it between the runs, or leave out --write.`);
      return shared;
    });
    this.withDials(new Map(this.targets.map(({ dial }) => [dial.name, dial.nominal])));
  }

  text(parameters: ParameterResult[], command: string): string {
    const dials = this.targets.map(({ name, dial, gain, unit }): [string, number] => {
      const { value } = parameters.find((parameter) => parameter.name === name) as ParameterResult;
      return [dial.name, toInternal(value, unit) / gain];
    });
    const body = this.withDials(new Map(dials)).replace(new RegExp(`^${HEADER}.*\r?\n`), "");
    const text = `${HEADER}${command.replace(/[\p{Cc}\u2028\u2029]/gu, " ")}${body.includes("\r\n") ? "\r\n" : "\n"}${body}`;
    try {
      new PlantModel(parsePlant(new YamlFile(this.destination, text)));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(
        `The estimates make no valid plant, so nothing is written. Give them narrower bounds. ${error.message}`,
      );
    }
    return text;
  }

  private withDials(dials: ReadonlyMap<string, number>): string {
    const { plant, destination } = this;
    const given = this.targets.flatMap(({ dial: { name, kind, unit } }): Change[] => {
      const value = dials.get(name) as number;
      if (kind === "parameter") return [{ path: ["parameters", name], value, unit }];
      if (kind !== "initial") return [];
      const [tank, component] = name.slice(0, -"(0)".length).split(".");
      return [
        { path: ["tanks", plant.tanks.findIndex((each) => each.name === tank), "initial", component], value, unit },
      ];
    });
    // How totals split depends on parameters, such as the nitrogen in biomass.
    let text = applied(plant, plant.file.text, given);
    const model = new PlantModel(parsePlant(new YamlFile(plant.file.name, text)));
    text = applied(plant, text, [...tankChanges(plant, dials), ...influentChanges(model, dials)]);
    if (!/\.ya?ml$/i.test(plant.model) || isAbsolute(plant.model)) return text;
    return withValue(text, ["model"], relative(dirname(destination), findModel(plant.model, plant.file.name)));
  }
}

function applied({ file }: Plant, original: string, changes: Change[]): string {
  return changes.reduce((text, { path, value, unit: usual }) => {
    const before = textAt(text, path) ?? "";
    const unit = looksLikeQuantity(before) ? parseQuantity(before).unit : usual;
    const number = Number(fromInternal(value, unit).toPrecision(DIGITS));
    return file.at(path, () => withValue(text, path, unit.text === "-" ? `${number}` : `${number} ${unit.text}`));
  }, original);
}

function tankChanges({ tanks, file }: Plant, dials: ReadonlyMap<string, number>): Change[] {
  const active = dials.get("active_volume");
  return tanks.flatMap(({ name, volume, aeration }, i) => {
    const changes: Change[] =
      active === undefined ? [] : [{ path: ["tanks", i, "volume"], value: active * volume, unit: KINDS.volume }];
    if (!aeration || aeration.oxygen !== undefined) return changes;
    const { kLa, efficiency } = aeration;
    // An airflow's kLa follows from the volume as written, and active_volume leaves the kLa as it is.
    const acting = ["air_supply", `${name}.diffusers`, ...(kLa === undefined ? ["active_volume"] : [])].filter((dial) =>
      dials.has(dial),
    );
    if (acting.length === 0) return changes;
    const factor = acting.reduce((product, dial) => product * (dials.get(dial) as number), 1);
    const path = ["tanks", i, "aeration", kLa === undefined ? "efficiency" : "kLa"];
    if (typeof kLa === "string")
      file.fail(
        path,
        `is a sensor, so ${acting[0]} cannot be written into it. Do not estimate it, or leave out --write.`,
      );
    return [
      ...changes,
      { path, value: factor * Number(kLa ?? efficiency), unit: kLa === undefined ? PERCENT : KINDS.rate },
    ];
  });
}

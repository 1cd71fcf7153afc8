import { readFileSync } from "node:fs";
import { parseDocument } from "yaml";
import { PlantModel } from "../../src/model/plant-model.ts";
import { planningOf } from "../../src/plant/planning.ts";
import { parsePlant } from "../../src/plant/plant.ts";
import { DAY, HOUR } from "../../src/plant/time.ts";
import { YamlFile } from "../../src/plant/yaml-file.ts";
import { runVirtualPlant } from "../../src/simulator/virtual-plant.ts";
import { planAcclimatisation } from "../../src/twin/planning/acclimatisation-plan.ts";
import { acclimatisingModel } from "../../src/twin/planning/acclimatising-model.ts";
import { projectPath } from "../support/cli.ts";

export const EXAMPLE = projectPath("examples/textile/planning.yaml");

/** A plant file with some entries changed, by their dotted paths. Undefined removes one. */
export function edited(changes, path = EXAMPLE) {
  const document = parseDocument(readFileSync(path, "utf8"));
  for (const [place, value] of Object.entries(changes)) {
    if (value === undefined) document.deleteIn(place.split("."));
    else document.setIn(place.split("."), value);
  }
  return String(document);
}

/** A sludge that acclimatises in about a week, which keeps the searches short. */
export const QUICK = {
  "parameters.a": "1e-5 l/(mg·min)",
  "parameters.c": "6e-4 1/min",
  "planning.acclimatisation": { deadline: "12 d" },
};

export function load(text) {
  const own = new PlantModel(parsePlant(new YamlFile("plant.yaml", text)));
  const planning = planningOf(own.plant);
  return { own, planning, model: acclimatisingModel(own, planning.acclimatisation) };
}

export function planFor(changes, given = undefined) {
  const { model, planning } = load(edited(changes));
  return planAcclimatisation({ model, notes: [] }, planning, given);
}

/** Feeds the virtual plant these doses, in mg/l, one a day. */
export function fed(plantFile, doses, every = HOUR) {
  const scenario = {
    about: "planned doses",
    plantFile,
    duration: doses.length * DAY - every,
    runIn: 0,
    every,
    slower: { feed_cod: DAY },
    inputs: { feed_cod: (elapsed) => doses[Math.round(elapsed / DAY)] },
    incidents: [],
  };
  return [...runVirtualPlant(scenario, { seed: 1, start: Date.UTC(2025, 0, 6) })];
}

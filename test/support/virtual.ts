import { readFileSync } from "node:fs";
import { PlantModel } from "../../src/model/plant-model.ts";
import { parsePlant } from "../../src/plant/plant.ts";
import { HOUR } from "../../src/plant/time.ts";
import { YamlFile } from "../../src/plant/yaml-file.ts";
import { replay } from "../../src/service/replay.ts";
import { runVirtualPlant } from "../../src/simulator/virtual-plant.ts";

export const START = Date.UTC(2025, 0, 6);

/** A plant file as the twin is told it, after an edit. */
export function toldAs(path, edit = (text) => text) {
  return new PlantModel(parsePlant(new YamlFile(path, edit(readFileSync(path, "utf8")))));
}

export function readingsOf(scenario, seed = 1) {
  return [...runVirtualPlant(scenario, { seed, start: START })].flatMap(({ readings }) => readings);
}

/** The twin's events, each with the hours since the start. */
export async function eventsOf(model, readings) {
  const events = [];
  for await (const batch of replay(model, [readings]))
    for (const event of batch) events.push({ ...event, hour: (Date.parse(event.time) - START) / HOUR });
  return events;
}

export const watch = (scenario, edit = undefined) => eventsOf(toldAs(scenario.plantFile, edit), readingsOf(scenario));

export const alertsIn = (events) => events.filter(({ type }) => type === "alert");

/** Such as "toxicity nitrifiers firing". */
export const timeline = (events) => alertsIn(events).map(({ kind, subject, state }) => `${kind} ${subject} ${state}`);

export const estimateAt = (events, name, hour) =>
  events.findLast((event) => event.parameter === name && event.hour <= hour);

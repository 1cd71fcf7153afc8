import { readFileSync } from "node:fs";
import { PlantModel } from "../../src/model/plant-model.ts";
import { simulate } from "../../src/model/simulate.ts";
import { parsePlant } from "../../src/plant/plant.ts";
import { HOUR, MINUTE } from "../../src/plant/time.ts";
import { YamlFile } from "../../src/plant/yaml-file.ts";
import { projectPath } from "../support/cli.ts";

export const START = Date.parse("2024-03-01T00:00:00Z");
const EVERY = 5 * MINUTE;

/** The carrousel example. Its wait is longer than a test, so that no tick falls among the readings. */
export function ditchText(name = "ditch", wait = "4 min") {
  const example = readFileSync(projectPath("examples/carrousel/plant.yaml"), "utf8");
  return `${example.replace(/^name: .*/m, `name: ${name}`)}\nwait: ${wait}\n`;
}

export const ditchPlant = (...settings) => parsePlant(new YamlFile("ditch.yaml", ditchText(...settings)));

/** Readings that close the step at `hours`. The nitrate probe is silent from hour 10 to hour 22. */
export function ditchReadings(hours) {
  const columns = ["do", "nh4", "no3"];
  const { rows } = simulate(new PlantModel(ditchPlant()), { duration: hours * HOUR + EVERY, every: EVERY, columns });
  return [...rows].flatMap(({ time, values }, row) => {
    const measured = columns.map((sensor, i) => [sensor, +(values[i] + 0.03 * Math.sin(row * row + i)).toFixed(3)]);
    return [["aerator", 0.33], ...measured]
      .filter(([sensor]) => sensor !== "no3" || time < 10 * HOUR || time > 22 * HOUR)
      .map(([sensor, value]) => ({ sensor, time: START + time, value }));
  });
}

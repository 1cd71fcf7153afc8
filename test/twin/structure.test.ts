import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { DAY, HOUR } from "../../src/plant/time.ts";
import { toxic } from "../../src/simulator/incidents.ts";
import { SCENARIOS } from "../../src/simulator/scenarios.ts";
import { projectPath, scratchFolder } from "../support/cli.ts";
import { eventsOf, readingsOf, toldAs, watch } from "../support/virtual.ts";

const scratch = scratchFolder();
const changesIn = (events) => events.filter(({ type }) => type === "structure");

const NOT_NITRIFYING = `
structure:
  name: nitrifying
  rivals:
    not-nitrifying: { parameters: { mu_max_A: 0 1/d } }
`;

it("says when nitrification stops and when it is back, once each", async () => {
  const scenario = {
    ...SCENARIOS.cadmium,
    duration: 70 * HOUR,
    incidents: [toxic({ at: 30 * HOUR, lasts: 24 * HOUR }, 1)],
  };
  const changes = changesIn(await watch(scenario, (text) => text + NOT_NITRIFYING));
  expect(changes.map(({ previous, selected }) => [previous, selected])).toEqual([
    [null, "nitrifying"],
    ["nitrifying", "not-nitrifying"],
    ["not-nitrifying", "nitrifying"],
  ]);
  expect(changes[1].hour).toBeGreaterThan(30);
  expect(changes[2].hour).toBeGreaterThan(54);
  expect(changes[1].evidence["not-nitrifying"]).toBe(0);
  expect(changes[1].evidence.nitrifying).toBeLessThan(-3);
});

const rivals = projectPath("examples/textile/rivals.yaml");
const asOneSubstrate = (model, parameters) =>
  readFileSync(SCENARIOS.textile.plantFile, "utf8")
    .replace(/^model:[\s\S]*?(?=^tanks:)/m, `model: ${model}\nparameters: { b_H: 5e-4 1/min, ${parameters} }\n`)
    .replace(/^track:.*/m, "");

it.each([
  ["three-fractions", readFileSync(SCENARIOS.textile.plantFile, "utf8")],
  ["monod", asOneSubstrate("surfactant-monod", "mu_max_H1: 2e-3 1/min, K_S1: 30 mg/l, Y_H1: 0.5")],
  ["haldane", asOneSubstrate("surfactant-haldane", "mu_max_H1: 9e-3 1/min, K_S1: 120 mg/l, K_I1: 70 mg/l, Y_H1: 0.5")],
])("settles on %s where that is what the sludge does", async (name, truth) => {
  const scenario = {
    ...SCENARIOS.textile,
    plantFile: scratch.write(`${name}.yaml`, truth),
    duration: 4 * DAY,
    incidents: [],
  };
  const changes = changesIn(await eventsOf(toldAs(rivals), readingsOf(scenario)));
  expect(changes.at(-1).selected).toBe(name);
  expect(changes.filter(({ hour }) => hour > 72)).toEqual([]);
});

it("names the line of a fault in a rival", async () => {
  const model = toldAs(SCENARIOS.cadmium.plantFile, (text) => text + NOT_NITRIFYING.replace("mu_max_A", "mu_max_a"));
  const line = model.plant.file.text.split("\n").length - 1;
  await expect(eventsOf(model, [])).rejects.toThrow(new RegExp(`:${line}:.*not-nitrifying.*Did you mean mu_max_A`));
});

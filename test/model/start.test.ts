import { expect, it } from "vitest";
import { PlantModel } from "../../src/model/plant-model.ts";
import { simulate } from "../../src/model/simulate.ts";
import { readPlant } from "../../src/plant/plant.ts";
import { DAY } from "../../src/plant/time.ts";
import { projectPath } from "../support/cli.ts";

it("starts a plant on a timer in its cycle, not in the steady state of its mean aeration", () => {
  const model = new PlantModel(readPlant(projectPath("examples/derco/model-1.yaml")));
  const [first, later] = simulate(model, { duration: 6 * DAY, every: 6 * DAY, columns: ["reactor.S_NO"] }).rows;
  expect(first.values[0]).toBeLessThan(2);
  expect(first.values[0]).toBeCloseTo(later.values[0], 1);
});

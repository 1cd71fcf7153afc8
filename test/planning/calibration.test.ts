import { describe, expect, it } from "vitest";
import { calibrationReport } from "../../src/dashboards/plan-report/calibration.ts";
import { pageOf } from "../../src/dashboards/plan-report/page.ts";
import { PlantModel } from "../../src/model/plant-model.ts";
import { planningOf } from "../../src/plant/planning.ts";
import { parsePlant } from "../../src/plant/plant.ts";
import { YamlFile } from "../../src/plant/yaml-file.ts";
import { replayedRecord } from "../../src/service/planning-record.ts";
import { CYCLE, VirtualRespirometer } from "../../src/simulator/virtual-respirometer.ts";
import { planCalibration } from "../../src/twin/planning/calibration-plan.ts";
import { presentSludge } from "../../src/twin/planning/present-sludge.ts";
import { Analyst, newAnalystState } from "../../src/twin/respirometer/analyst.ts";
import { deviationOf, valuesOf } from "../../src/twin/respirometer/belief.ts";
import { curveOf } from "../../src/twin/respirometer/curve.ts";
import { projectPath } from "../support/cli.ts";
import { edited } from "./plants.ts";

const HOSPITAL = projectPath("examples/hospital/plant.yaml");
const WASTEWATER = { COD: 600, ammonium: 35, toxicants: {} };

const hospital = (changes = {}) => parsePlant(new YamlFile(HOSPITAL, edited(changes, HOSPITAL)));
const planFor = (plant, events = undefined) => planCalibration(plant, planningOf(plant).calibration, events);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Noisy respirograms of the 1996 sludge, each fitted by a twin that has seen no other. */
function fitsWith(plant, count) {
  const { respirometer } = plant;
  return Array.from({ length: count }, (_, seed) => {
    // Off by about what the twin allows for. With the plant file's own values, the priors would do the work for any dose.
    const off = (bit, share) => 1 + ((seed >> bit) & 1 ? share : -share);
    const values = { N_per_O: 0.1746 * off(0, 0.1), theta6: 1.2124 * off(1, 0.15), theta3: 0.7425 * off(2, 0.15) };
    const virtual = new VirtualRespirometer(plant, respirometer, { seed, start: 0, incidents: [], values });
    const { readings, truth } = virtual.cycle(CYCLE, WASTEWATER);
    const points = readings.flatMap(({ sensor, time, value }) =>
      sensor === respirometer.oxygen ? { time, oxygen: value, protons: 0 } : [],
    );
    const curve = curveOf({ injected: CYCLE, before: truth.probe, points }, 0.02);
    const { fit, single } = new Analyst(respirometer, newAnalystState(0.02)).calibration(curve, CYCLE, 14e-3 / 10);
    return {
      halfWidth: (1.96 * deviationOf(fit.belief, "theta4")) / truth.theta4,
      error: fit.values.theta4 / truth.theta4 - 1,
      singleMisses: Math.sqrt(mean(single.residuals.oxygen.map((residual) => residual ** 2))),
      lowest: Math.min(...curve.oxygen),
      left: truth.probe - mean(curve.oxygen.slice(-6)),
    };
  });
}

describe("the calibration dose for the sludge of 1996", () => {
  const report = calibrationReport(planFor(hospital()));
  const { solution, sludge, baselines } = report.data;
  const planned = fitsWith(
    hospital({
      "respirometer.calibration.COD": `${solution.COD} g/l`,
      "respirometer.calibration.ammonium": `${solution.ammonium} g/l`,
    }),
    8,
  );
  const paper = fitsWith(hospital(), 8);
  const both = (of) => [planned, paper].map((fits) => mean(fits.map(of)));

  it("starts from the paper's θ and mixture", () => {
    expect(sludge).toMatchObject({ theta1: expect.closeTo(2.223, 3), theta4: expect.closeTo(1.002, 3) });
    expect(baselines[1]).toMatchObject({ name: "paper", acetate: 28, ammonium: 2.8 });
  });

  it("narrows θ4's interval against the paper's mixture, on noisy respirograms", () => {
    const [ours, theirs] = both(({ halfWidth }) => halfWidth);
    expect(ours).toBeLessThan(0.8 * theirs);
    const [ourError, theirError] = both(({ error }) => error ** 2);
    expect(ourError).toBeLessThan(theirError);
    for (const { error, halfWidth } of planned) expect(Math.abs(error)).toBeLessThan(1.5 * halfWidth);
  });

  it("separates Single from Double Monod further", () => {
    const [ours, theirs] = both(({ singleMisses }) => singleMisses);
    expect(ours).toBeGreaterThan(2 * theirs);
  });

  it("is over within the cycle, at the depth that it said", () => {
    for (const { lowest, left } of planned) {
      expect(Math.abs(lowest - report.data.lowestOxygen)).toBeLessThan(0.5);
      expect(left).toBeLessThan(0.06);
    }
  });

  it("has a page with both curves", () => {
    expect(pageOf(report).match(/role="img"/g)).toHaveLength(2);
    expect(pageOf(report)).not.toMatch(/NaN|undefined/);
  });
});

it("keeps to a short cycle and a high floor, and says what they cost", () => {
  const planning = { calibration: { cycle: "20 min", minOxygen: "5.5 mg/l", theta1Within: "2 %" } };
  const { data, cautions } = calibrationReport(planFor(hospital({ planning })));
  expect(data.minutes).toBeLessThanOrEqual(18);
  expect(data.lowestOxygen).toBeGreaterThanOrEqual(5.5);
  expect(cautions).toEqual([
    expect.stringMatching(/no mixture gives θ1 within 2 %/),
    expect.stringMatching(/present mixture/),
  ]);
});

it("doses a weaker sludge less, as the twin has measured it", async () => {
  const plant = hospital();
  const virtual = new VirtualRespirometer(plant, plant.respirometer, {
    seed: 1,
    start: Date.UTC(2025, 0, 6),
    incidents: [],
    values: { theta4: 0.5 },
  });
  const readings = [0, 1, 2, 3].flatMap((round) => virtual.cycle(round * CYCLE, WASTEWATER).readings);
  const { events } = await replayedRecord(new PlantModel(plant), [readings]);
  const { data } = calibrationReport(planFor(plant, events));
  expect(Math.abs(data.sludge.theta4 / 0.5 - 1)).toBeLessThan(0.15);
  expect(data.ammonium).toBeLessThan(2.8);

  const newest = events.findLast(({ kind }) => kind === "calibration");
  const poisoned = [...events, { ...newest, structure: "single-monod", theta4: 0 }];
  const { sludge, notes } = presentSludge(plant.respirometer, {}, poisoned);
  expect(valuesOf(sludge.mean).theta4).toBe(data.sludge.theta4);
  expect(notes).toEqual([expect.stringMatching(/last sludge that had them/)]);
});

it.each([
  [{ minOxygen: "9 mg/l" }, /under the floor/],
  [{ kLa: "0.001 1/min" }, /No dose is over within the cycle/],
  [{ cycle: "3 h" }, /between 5 and 90 min/],
])("refuses %j", (calibration, message) => {
  expect(() => planFor(hospital({ planning: { calibration } }))).toThrow(message);
});

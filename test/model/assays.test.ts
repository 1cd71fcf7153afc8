import { describe, expect, it } from "vitest";
import { constantsByCycle, cycleStartsOf, firstOrderConstant } from "../../src/model/assays/indicators.ts";
import { fitAround } from "../../src/model/assays/local-fit.ts";
import { codPerCarbon } from "../../src/model/assays/organic-carbon.ts";
import { protonsProduced, runningTotal } from "../../src/model/assays/protons.ts";
import { withSwitchingFunctions } from "../../src/model/assays/switched-plant.ts";
import { meanSwitching, switchingByCycle } from "../../src/model/assays/switching.ts";
import { uptakeRate } from "../../src/model/assays/uptake.ts";
import { DAY, HOUR, MINUTE } from "../../src/plant/time.ts";
import { errorInRange, example, exampleSettings, MINUTES, plantWith, run } from "./runs.ts";

const sampled = (times, value) => ({ times, values: times.map(value) });

describe("the uptake rate from two probes", () => {
  it("fits a parabola exactly through uneven readings", () => {
    const fit = fitAround(
      sampled([0, 3, 4, 9, 10], (t) => 1 + 2 * t + 3 * t * t),
      4,
      12,
    );
    expect([fit.value, fit.slope, fit.curvature].map((value) => +value.toFixed(8))).toEqual([57, 26, 6]);
  });

  it("does not reach across a gap, or beyond the readings", () => {
    const series = sampled([0, 1, 2, 50, 100], () => 1);
    expect(fitAround(series, 50, 10)).toBeUndefined();
    expect(fitAround(series, 3, 10)).toBeUndefined();
  });

  it("recovers the true rate only with the lags corrected", () => {
    const settings = exampleSettings("titrimetry/acetate");
    settings.sensors.S_O1.lag = "10 s";
    settings.sensors.S_O2.lag = "25 s";
    const result = run(plantWith(settings), ["S_O1", "S_O2", "r_O2"], 40 * MINUTES, MINUTES / 60, { tolerance: 1e-9 });
    const times = result.t.map((day) => Math.round(day * DAY));
    const errorWith = (inletLag, outletLag) => {
      const chamber = { flow: 0.36, volume: 0.0005, inletLag, outletLag, window: MINUTES / 10 };
      const { values } = uptakeRate({ times, values: result.S_O1 }, { times, values: result.S_O2 }, chamber);
      return errorInRange(
        values.slice(10).map((rate) => rate / 1440),
        result.r_O2.slice(10),
      );
    };
    expect(errorWith(MINUTES / 6, (25 / 60) * MINUTES)).toBeLessThan(0.005);
    expect(errorWith(0, 0)).toBeGreaterThan(0.1);
  });
});

describe("protons", () => {
  it("counts base up and acid down, from the first reading, holding each total", () => {
    const acid = { dosed: { times: [0, 10], values: [5, 9] }, normality: 2 };
    const base = { dosed: { times: [0, 5, 20], values: [1, 2, 7] }, normality: 4 };
    expect(protonsProduced(acid, base, 2)).toEqual({ times: [0, 5, 10, 20], values: [0, 2, -2, 8] });
  });

  it("counts the first of single doses", () => {
    const dosed = runningTotal({ times: [0, 10], values: [1, 2] });
    expect(protonsProduced(undefined, { dosed, normality: 1 }, 1)).toEqual({ times: [0, 10], values: [1, 3] });
  });
});

describe("COD for each gram of carbon", () => {
  it.each([
    ["C6H12O6", 2.664],
    ["CH4", 5.328],
    ["C₂₀H₄₂O₅", 3.73],
  ])("of %s is %d", (formula, ratio) => {
    expect(codPerCarbon(formula)).toBeCloseTo(ratio, 3);
  });

  it.each(["CO2", "C5H7NO2", "H2O", "C0H4", ""])("is refused for %j", (formula) => {
    expect(() => codPerCarbon(formula)).toThrow("Write it like C20H42O5");
  });
});

describe("the acclimatisation indicators", () => {
  const hours = [0, 2, 5, 24, 25, 30, 48].map((hour) => hour * HOUR);
  const surfactant = sampled(hours, (time) => 400 * Math.exp((-(time < DAY ? 3 : 8) * (time % DAY)) / DAY));

  it("gives each cycle with two readings its own constant", () => {
    const { times, values } = constantsByCycle(surfactant, cycleStartsOf(hours, 0, DAY));
    expect(times).toEqual([0, DAY]);
    expect(values.map((value) => +value.toFixed(9))).toEqual([3, 8]);
  });

  it("leaves out readings at the detection limit", () => {
    const readings = { times: [0, DAY, 2 * DAY, 3 * DAY], values: [100, 100 / Math.E, 5, -1] };
    expect(firstOrderConstant(readings, 5)).toBeCloseTo(1, 10);
    expect(firstOrderConstant(readings, 50)).toBeUndefined();
  });
});

describe("switching functions", () => {
  const affinities = { K_OH: 1, K_OA: 3 };

  it("average the factors, not the oxygen, and take a negative reading as none", () => {
    expect(meanSwitching([3, 3, 0, -1], affinities)).toEqual({ s1: 0.375, s2: 0.625, s3: 0.25 });
  });

  it("are given for each cycle that has readings", () => {
    const oxygen = { times: [7, 12, 17, 40], values: [1, 0, 3, 1] };
    expect(switchingByCycle(oxygen, affinities, 10).s1).toEqual({ times: [7, 17, 37], values: [0.25, 0.75, 0.5] });
  });

  it("follow the cycles in Model 4, and not in Model 3", () => {
    const inputs = new Map([["do", { times: [0, 45 * MINUTE], values: [0.26, 0] }]]);
    const s1 = (path) => withSwitchingFunctions({ model: example(path), inputs }).inputs.get("s1").values;
    expect(s1("derco/model-3")).toEqual([0.25]);
    expect(s1("derco/model-4")).toEqual([0.5, 0]);
  });

  it("cannot be both measured and given", () => {
    const model = plantWith({ ...exampleSettings("derco/model-3"), parameters: { s3: 0.5 } });
    expect(() => withSwitchingFunctions({ model, inputs: new Map() })).toThrow("oxygen gives s3");
  });
});

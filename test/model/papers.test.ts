import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { projectPath } from "../support/cli.ts";
import { atStart, errorInRange, example, exampleSettings, MINUTES, plantWith, relativeError, run } from "./runs.ts";

const varied = (path, changes) => plantWith({ ...exampleSettings(path), ...changes });
const batch = (model, initial, more = {}) =>
  plantWith({ model, tanks: [{ name: "r", volume: "1 l", initial }], ...more });

it.each(
  ["respirometry", "titrimetry", "surfactant", "derco"].flatMap((folder) =>
    readdirSync(projectPath(`examples/${folder}`))
      .filter((file) => file.endsWith(".yaml"))
      .map((file) => `${folder}/${file.replace(".yaml", "")}`),
  ),
)("runs the example %s to finite values", (path) => {
  const values = Object.values(run(example(path), undefined, 30 * MINUTES, 10 * MINUTES, { tolerance: 1e-4 })).flat();
  expect(values.length).toBeGreaterThan(8);
  expect(values.every(Number.isFinite)).toBe(true);
});

describe("respirometry", () => {
  const respirogram = (model, parameters = {}, initial = {}) => {
    const tank = {
      name: "r",
      volume: "10 l",
      aeration: { kLa: "0.4 1/min" },
      initial: { S_O: "8.5 mg/l", ...initial },
    };
    const plant = plantWith({ model, parameters, oxygenSaturation: "8.5 mg/l", tanks: [tank] });
    return run(plant, ["r.S_O", "r.OUR_ex"], 30 * MINUTES, 0.5 * MINUTES);
  };
  const dose = { S_S: "28 mg/l", S_N: "2.8 mg/l" };

  it.each(["single-monod", "haldane"])("gives the same %s respirogram in full and in thetas", (model) => {
    const [full, reduced] = [respirogram(model, {}, dose), respirogram(`${model}-theta`)];
    expect(errorInRange(reduced["r.S_O"], full["r.S_O"])).toBeLessThan(1e-5);
  });

  it("gives the same Double Monod respirogram by eq. 6 when no ammonium is built in", () => {
    const full = respirogram("double-monod", { i_XB: "0" }, dose);
    const reduced = respirogram("double-monod-theta", { theta5: `${4.33 * 2.8} mg/l` });
    expect(errorInRange(reduced["r.S_O"], full["r.S_O"])).toBeLessThan(1e-5);
  });

  it("slows a Haldane uptake at a high dose", () => {
    const rate = (model) => respirogram(model, {}, dose)["r.OUR_ex"][0];
    expect(rate("haldane") / rate("single-monod")).toBeCloseTo(30.25 / (30.25 + 28 ** 2 / 100), 10);
  });

  it("starts up from rest", () => {
    const parameters = { beta: "1", tau: "1 min", theta2: "1000 mg/l", theta1: "1 mg/l/min", theta3: "0.003 mg/l" };
    const uptake = respirogram("single-monod-theta", parameters)["r.OUR_ex"];
    expect(uptake[0]).toBe(0);
    expect(uptake[2]).toBeCloseTo(1 - Math.exp(-1), 4);
  });

  it("lowers the baseline by the endogenous uptake over kLa", () => {
    const oxygen = respirogram("single-monod", { OUR_end: "0.2 mg/l/min" })["r.S_O"];
    expect(oxygen.at(-1)).toBeCloseTo(8, 4);
  });

  it("grows the yield of the dose when biomass is a state", () => {
    const plant = batch("double-monod-growth", { ...dose, S_O: "100 mg/l" }, { parameters: { b_H: "0 1/d" } });
    expect(run(plant, ["r.X_H"], 60 * MINUTES)["r.X_H"][1]).toBeCloseTo(1000 + 0.67 * 28, 4);
  });
});

describe("titrimetry", () => {
  const pulse = (COD, more, model = "titrimetric") => {
    const parameters = { BPPR: "0 meq/l/min", ...more.parameters };
    const plant = batch(model, { S_S: `${COD} mg/l`, S_O: "100 mg/l" }, { ...more, parameters });
    return run(plant, ["r.Hp", "r.r_O", "r.r_Hp"], 120 * MINUTES, MINUTES);
  };

  it("takes the 0.21 meq/l of acid that the paper dosed for 1.563 mmol of acetate", () => {
    const protons = pulse((1.563 * 64) / 2.54, { parameterSet: "acetate", parameters: { Y_H: "0.75" } })["r.Hp"];
    expect(protons.at(-1)).toBeCloseTo(-0.211, 3);
  });

  it("produces protons on any neutral compound, by its carbon", () => {
    // Ethanol has 96 g COD/mol. At the first pK of carbonic acid, half of the CO2 gives a proton.
    const parameters = { x: "2", y: "6", z: "1", acid_groups: "0", pH: "6.36", i_XB: "0", Y_H: "0.6" };
    expect(pulse(48, { parameters })["r.Hp"].at(-1)).toBeCloseTo(0.5 * 0.4 * 2 * 0.5, 4);
  });

  it("starts oxygen uptake and proton production each in its own time", () => {
    const result = pulse(5000, { parameters: { tau_O: "1 min", tau_H: "3 min", b_X: "0 mg/l/min" } });
    const reached = (name, minute) => result[name][minute] / result[name][60];
    expect(reached("r.r_O", 1)).toBeCloseTo(1 - Math.exp(-1), 4);
    expect(reached("r.r_Hp", 3)).toBeCloseTo(1 - Math.exp(-1), 4);
  });

  it("speeds up when the biomass grows", () => {
    const uptake = pulse(5000, { parameters: { tau_O: "0.001 min" } }, "titrimetric-growth")["r.r_O"];
    expect(uptake[100] / uptake[40]).toBeCloseTo(Math.exp((2.16 - 0.1728) / 24), 3);
  });
});

describe("surfactants", () => {
  it.each([1, 2, 4, 5])("holds the beta of eq. 2 in the set of assay %i", (n) => {
    const start = atStart(example(`surfactant/assay-${n}`), ["reactor.S2", "reactor.X_H", "reactor.r_O"]);
    const initial = { S2: `${start["reactor.S2"]} mg/l`, X_H: `${start["reactor.X_H"]} mg/l` };
    const plain = atStart(batch("surfactant", initial, { parameterSet: `assay-${n}` }), ["r.r_O"]);
    expect(relativeError(plain["r.r_O"], start["reactor.r_O"])).toBeLessThan(3e-3);
  });

  it("shows the two peaks of a sludge that is not acclimatised", () => {
    const { r_O } = run(example("surfactant/assay-1"), ["r_O"], 1310 * MINUTES, 2 * MINUTES);
    const peaks = r_O.flatMap((rate, i) => (i > 30 && rate > r_O[i - 1] && rate > r_O[i + 1] ? 2 * i : []));
    expect(peaks).toHaveLength(2);
    expect(Math.abs(peaks[0] - 200)).toBeLessThan(10);
    expect(Math.abs(peaks[1] - 818)).toBeLessThan(10);
  });

  it.each([
    ["surfactant-monod", (0.42 / 0.58) * 5.8e-4 * (464 / 484) * 882],
    ["surfactant-haldane", (0.45 / 0.55) * 5e-3 * (464 / (1164 + 464 ** 2 / 45)) * 882],
  ])("starts %s at the rate of figure 1's values", (model, rate) => {
    expect(atStart(batch(model, { S1: "464 mg/l", X_H: "882 mg/l" }), ["r.r_O"])["r.r_O"]).toBeCloseTo(rate, 10);
  });

  it("moves K_S1 along a logistic curve and K_I along an exponential", () => {
    const result = run(batch("acclimatisation", { S1: "50 mg/l", S2: "30 mg/l" }), ["r.K_S1", "r.K_I"], 5);
    const minutes = 5 * 1440;
    expect(result["r.K_S1"][0]).toBeCloseTo(600 - 0.03 * 560, 8);
    expect(result["r.K_S1"][1]).toBeCloseTo(600 - 560 / (1 + (97 / 3) * Math.exp(-1.25e-6 * 560 * minutes)), 2);
    expect(result["r.K_I"][1]).toBeCloseTo(216 - 200 * Math.exp(-0.75e-4 * minutes), 2);
  });

  it("keeps what a sludge has learnt when liquid and sludge are drawn off", () => {
    const plant = varied("textile/plant", { model: "acclimatisation", parameters: {}, track: [] });
    const constants = run(plant, ["reactor.K_S1"], 30, 1, { tolerance: 1e-4 })["reactor.K_S1"];
    expect(constants.every((value, day) => day === 0 || value < constants[day - 1])).toBe(true);
    expect(constants.at(-1)).toBeGreaterThan(40);
  });
});

describe("Derco's models", () => {
  const reactor = (aeration, initial) => [{ name: "reactor", volume: "4.2 l", aeration, initial }];
  const level = (model, aeration, more) => varied("derco/model-1", { model, tanks: reactor(aeration), ...more });
  const STATE = ["S_S", "S_NO", "S_NH", "X_S", "X_ND", "X_BH", "X_BA"].map((name) => `reactor.${name}`);

  it("strips substrate by stirring and by aeration", () => {
    const parameters = { kLaH_agit: "1 1/d", H_aer: "0.01" };
    const plant = plantWith({ model: "derco-1", parameters, tanks: reactor({ kLa: "200 1/d" }, { S_S: "900 mg/l" }) });
    expect(run(plant, ["reactor.S_S"], 0.5)["reactor.S_S"][1]).toBeCloseTo(900 * Math.exp(-1.5), 2);
  });

  it("strips by the aerated share of the cycle where oxygen is not followed", () => {
    const parameters = { kLaH_aer: "6 1/d", t_a: "10 min", t_c: "60 min" };
    const plant = plantWith({ model: "derco-4", parameters, tanks: reactor(undefined, { S_S: "900 mg/l" }) });
    expect(run(plant, ["reactor.S_S"], 1)["reactor.S_S"][1]).toBeCloseTo(900 * Math.exp(-1), 2);
  });

  it("transfers less oxygen into stronger wastewater", () => {
    const parameters = { alpha_0: "0.8", k_alpha: "0.001 l/mg" };
    const tanks = reactor({ kLa: "10 1/d" }, { S_S: "500 mg/l" });
    const plant = plantWith({ model: "derco-1", parameters, oxygenSaturation: "9 mg/l", tanks });
    expect(run(plant, ["reactor.S_O"], 0.1)["reactor.S_O"][1]).toBeCloseTo(
      9 * (1 - Math.exp(-0.8 * Math.exp(-0.5))),
      4,
    );
  });

  it.each(["model-1", "model-3"])(
    "derives in Model 2 the five parameters behind a steady state of the set %s",
    (parameterSet) => {
      const derived = ["b_H", "b_A", "Y_A", "k_h", "i_XP"].map((name) => `reactor.${name}`);
      const stripping = { kLaH_agit: "2 1/d" };
      const first = level("derco-1", { oxygen: "0.8 mg/l" }, { parameterSet, parameters: stripping });
      const truth = atStart(first, [...STATE, ...derived]);
      const measured = STATE.slice(0, 5).map((name) => [`${name.slice(8)}_st`, `${truth[name]} mg/l`]);
      const parameters = {
        ...stripping,
        ...Object.fromEntries(measured),
        S_O_st: "0.8 mg/l",
        X_st: "5000 mg/l",
        f_H: truth["reactor.X_BH"] / 5000,
        f_A: truth["reactor.X_BA"] / 5000,
      };
      const second = atStart(level("derco-2", { oxygen: "0.8 mg/l" }, { parameterSet, parameters }), derived);
      for (const name of derived) expect(relativeError(second[name], truth[name]), name).toBeLessThan(1e-4);
    },
  );

  it("equals Model 1 in Model 3 when oxygen is level", () => {
    const first = atStart(level("derco-1", { oxygen: "0.5 mg/l" }), STATE);
    const parameters = { s1: 0.5 / 0.76, s2: 0.26 / 0.76, s3: 0.5 / 1.12 };
    const third = atStart(level("derco-3", undefined, { parameters }), STATE);
    for (const name of STATE) expect(relativeError(third[name], first[name]), name).toBeLessThan(1e-6);
  });

  it("stops nitrifying with the parameters found under cadmium", () => {
    const ammonium = (parameterSet) =>
      run(varied("derco/model-1", { parameterSet }), ["reactor.S_NH"], 1, 1, { tolerance: 1e-4 })["reactor.S_NH"][1];
    expect(ammonium("model-1")).toBeLessThan(1.5);
    expect(ammonium("model-1-cadmium")).toBeGreaterThan(10);
  });
});

import { describe, expect, it } from "vitest";
import { atStart, exampleSettings, MINUTES, plantWith, relativeError, run } from "./runs.ts";

const tank = (name, more = {}) => ({ name, volume: "100 m3", ...more });
const expectClose = (actual, expected, digits = 4) => {
  expect(actual).toHaveLength(expected.length);
  for (const [i, value] of expected.entries()) expect(actual[i], `row ${i}`).toBeCloseTo(value, digits);
};

// Without biomass ASM1 converts nothing, so S_I and X_I are tracers and oxygen only dissolves.
describe("aeration of clean water", () => {
  const oxygen = (aeration, days, every, more = {}, inputs = {}) => {
    const plant = plantWith({ oxygenSaturation: "10 mg/l", tanks: [tank("a", { aeration })], ...more });
    return run(plant, ["a.S_O"], days, every, { inputs })["a.S_O"];
  };
  const dissolved = (...exposures) => exposures.map((kLaTimesDays) => 10 * (1 - Math.exp(-kLaTimesDays)));

  it("approaches saturation at the rate kLa", () => {
    expectClose(oxygen({ kLa: "2 1/d" }, 1, 0.5), dissolved(0, 1, 2));
  });

  it("follows a timer, with kLaOff between", () => {
    const aeration = { kLa: "4 1/d", kLaOff: "0.4 1/d", timer: { on: "6 h", off: "12 h" } };
    expectClose(oxygen(aeration, 1, 0.25), dissolved(0, 1, 1.1, 1.2, 2.2));
  });

  it("holds a switch until its next reading", () => {
    const inputs = {
      air: [
        [0, 1],
        [0.25, 0],
        [0.75, 1],
      ],
    };
    const sensors = { air: { unit: "-" } };
    expectClose(oxygen({ kLa: "4 1/d", switch: "air" }, 1, 0.5, { sensors }, inputs), dissolved(0, 1, 2));
  });

  it("interpolates a kLa that a sensor gives", () => {
    const inputs = {
      k: [
        [0, 0],
        [1, 4],
      ],
    };
    expectClose(oxygen({ kLa: "k" }, 1, 0.5, { sensors: { k: { unit: "1/d" } } }, inputs), dissolved(0, 0.5, 2));
  });

  it("dissolves the stated share of an airflow's oxygen", () => {
    const kLa = (0.2 * 279 * 24) / (100 * 10);
    expectClose(oxygen({ airflow: "1 m3/h", efficiency: "20 %" }, 1, 1), dissolved(0, kLa));
  });

  it("takes measured oxygen as it is, but not below zero", () => {
    const inputs = {
      do: [
        [0, 3],
        [1, -1],
      ],
    };
    expectClose(oxygen({ oxygen: "do" }, 1, 0.5, { sensors: { do: { unit: "mg/l" } } }, inputs), [3, 1, 0]);
  });

  it.each([
    ["10 °C", 11.29],
    ["20 °C", 9.09],
    ["86 °F", 7.56],
  ])("saturates at %s within 2 %% of the tables", (temperature, table) => {
    const saturated = oxygen({ kLa: "100 1/d" }, 1, 1, { oxygenSaturation: undefined, temperature })[1];
    expect(relativeError(saturated, table)).toBeLessThan(0.02);
  });

  it("shows a step through a probe's lag, in the probe's unit", () => {
    const sensors = { step: { unit: "mg/l" }, probe: { measures: "a.S_O", unit: "ug/l", lag: "1 h" } };
    const plant = plantWith({ tanks: [tank("a", { aeration: { oxygen: "step" } })], sensors });
    const inputs = {
      step: [
        [0, 1],
        [1e-8, 2],
      ],
    };
    expectClose(run(plant, ["probe"], 1 / 24, 1 / 24, { inputs }).probe, [1000, 2000 - 1000 / Math.E], 2);
  });
});

describe("hydraulics", () => {
  const pulsed = (name, more) => tank(name, { initial: { S_I: name === "a" ? "90 mg/l" : "0 mg/l" }, ...more });
  const influent = { flow: "100 m3/d" };

  it("passes a pulse through tanks in series", () => {
    const result = run(
      plantWith({ tanks: ["a", "b", "c"].map((name) => pulsed(name)), influent }),
      ["effluent.S_I"],
      3,
      1,
    );
    expectClose(
      result["effluent.S_I"],
      result.t.map((t) => 45 * t * t * Math.exp(-t)),
    );
  });

  it("mixes two tanks by a recycle", () => {
    const plant = plantWith({
      tanks: [pulsed("a"), pulsed("b")],
      recycles: [{ from: "b", to: "a", flow: "100 m3/d" }],
    });
    const result = run(plant, ["b.S_I", "mixed.S_I"], 1);
    expectClose(result["b.S_I"], [0, 45 * (1 - Math.exp(-2))]);
    expectClose(result["mixed.S_I"], [45, 45]);
  });

  it("stores sludge in the first tank under step feed", () => {
    const plant = plantWith({
      tanks: [tank("a", { feed: "25 %" }), tank("b", { feed: "75 %" })],
      settler: { return: "50 m3/d", waste: "10 m3/d" },
      influent: { ...influent, X_I: "100 mg/l" },
    });
    const state = atStart(plant, ["a.X_I", "b.X_I", "underflow.X_I", "effluent.X_I", "effluent.flow"]);
    expectClose(Object.values(state), [(50 * 1000 + 25 * 100) / 75, 400, 1000, 0, 90]);
  });

  it.each([
    ["one tank", [tank("a")], {}],
    ["two tanks", [tank("a", { volume: "40 m3" }), tank("b", { volume: "60 m3" })], { return: "80 m3/d" }],
  ])("holds solids for the sludge age in %s", (_, tanks, settler) => {
    const plant = plantWith({
      tanks,
      settler: { ...settler, sludgeAge: "12 d" },
      influent: { ...influent, X_I: "10 mg/l" },
    });
    expect(atStart(plant, ["mixed.X_I"])["mixed.X_I"]).toBeCloseTo(120, 3);
  });

  it("loses no solids in the layered settler, and thickens downwards", () => {
    const layers = Array.from({ length: 10 }, (_, j) => `settler.TSS_${j + 1}`);
    const state = atStart(plantWith(exampleSettings("bsm1/benchmark")), [
      "tank5.TSS",
      "effluent.TSS",
      "underflow.TSS",
      ...layers,
    ]);
    const leaving = 18061 * state["effluent.TSS"] + 18831 * state["underflow.TSS"];
    expect(relativeError(leaving, 36892 * state["tank5.TSS"])).toBeLessThan(1e-6);
    expect(layers.every((name, j) => j === 0 || state[name] > 0.999 * state[layers[j - 1]])).toBe(true);
  });
});

describe("protection", () => {
  const guarded = (protection, sensors = {}) =>
    plantWith({
      tanks: [tank("a")],
      influent: { flow: "100 m3/d", poison: "spill" },
      toxicants: { poison: { IC50: "40 mg/l" } },
      sensors: { spill: { unit: "mg/l", typical: 0 }, valve: { unit: "-", typical: 0 }, ...sensors },
      protection,
    });
  const spill = [
    [0, 50],
    [0.4, 50],
    [0.4 + 1e-8, 0],
  ];

  it("keeps a spill in the calamity basin, and gives it back when asked", () => {
    const plant = guarded(
      { calamityBasin: "60 m3", toBasin: "valve", fromBasin: "pump" },
      { pump: { unit: "m3/d", typical: 0 } },
    );
    const inputs = {
      spill,
      valve: [
        [0, 1],
        [0.4, 0],
      ],
      pump: [
        [0, 0],
        [1, 20],
      ],
    };
    const result = run(plant, ["basin.volume", "basin.poison", "a.poison", "effluent.flow"], 2, 1, { inputs });
    expectClose(result["basin.volume"], [0, 40, 20]);
    expectClose(result["basin.poison"], [0, 50, 50], 3);
    expectClose(result["a.poison"], [0, 0, (50 / 6) * (1 - Math.exp(-1.2))], 3);
    expectClose(result["effluent.flow"], [0, 120, 120]);
  });

  it("sends on what a full basin cannot take", () => {
    const plant = guarded({ calamityBasin: "10 m3", toBasin: "valve" });
    const result = run(plant, ["basin.volume", "effluent.flow"], 1, 1, { inputs: { valve: [[0, 1]] } });
    expect(result["basin.volume"][1]).toBeCloseTo(10, 4);
    expect(result["effluent.flow"][1]).toBeCloseTo(100, 2);
  });

  it("discharges a bypassed spill untreated", () => {
    const plant = guarded({ bypass: true, toBypass: "valve" });
    const inputs = { spill, valve: [[0, 0.75]] };
    const result = run(plant, ["a.poison", "discharge.poison", "discharge.flow"], 0.2, 0.2, { inputs });
    const treated = 50 * (1 - Math.exp(-0.05));
    expectClose(
      Object.values(result)
        .slice(1)
        .map((column) => column[1]),
      [treated, 37.5 + treated / 4, 100],
    );
  });
});

describe("a sequencing batch reactor", () => {
  const phases = (...list) => list.map(([phase, hours]) => ({ phase, for: `${hours} h` }));
  const reactor = (cycle, more = {}, settings = {}) =>
    plantWith({ tanks: [tank("a", settings)], cycle: { exchange: "50 %", ...cycle }, ...more });

  it("exchanges liquid, wastes sludge and doses at each start", () => {
    const cycle = { waste: "10 %", dose: { S_NH: "8 mg/l" }, phases: phases(["react", 24]) };
    const plant = reactor(cycle, { influent: { S_I: "40 mg/l" } }, { initial: { X_I: "1000 mg/l" } });
    const result = run(plant, ["a.S_I", "a.X_I", "a.S_NH"], 2, 1);
    expectClose(result["a.S_I"], [20, 30, 35]);
    expectClose(result["a.X_I"], [900, 810, 729]);
    expectClose(result["a.S_NH"], [8, 12, 14]);
  });

  it("dilutes the sludge as it fills", () => {
    const cycle = { phases: phases(["fill", 12], ["react", 24]) };
    const plant = reactor(cycle, { influent: { S_I: "60 mg/l" } }, { initial: { X_I: "30 mg/l" } });
    const result = run(plant, ["a.S_I", "a.X_I"], 0.75, 0.25);
    expectClose(result["a.S_I"], [0, 20, 30, 30]);
    expectClose(result["a.X_I"], [60, 40, 30, 30]);
  });

  it.each([
    ["fill", 0],
    ["aerated-fill", 100],
  ])("aerates and reacts only in the phases that do, after a %s", (fill, air) => {
    const cycle = { phases: phases([fill, 1], ["mix", 1], ["react", 1], ["settle", 1], ["draw", 1], ["idle", 1]) };
    const toxicants = { dye: { IC50: "1 mg/l", decay: "1 1/h" } };
    const plant = reactor(cycle, { toxicants }, { aeration: { kLa: "100 1/d" }, initial: { dye: "2 mg/l" } });
    const result = run(plant, ["a.kLa", "a.dye"], 5 / 24, 1 / 24);
    expectClose(result["a.kLa"], [air, 0, 100, 0, 0, 0]);
    expectClose(result["a.dye"], [2, ...[1, 2, 3, 3, 3].map((hours) => Math.exp(-hours))]);
  });

  it("starts a cycle when its sensor reports, and rests until then", () => {
    const cycle = { startsOn: "feed", dose: { S_I: "feed" }, phases: phases(["react", 6]) };
    const plant = reactor(cycle, { sensors: { feed: { unit: "mg/l" } } });
    const inputs = {
      feed: [
        [0.5, 100],
        [2.5, 100],
        [3, 10],
      ],
    };
    expectClose(run(plant, ["a.S_I"], 3, 1, { inputs })["a.S_I"], [0, 100, 100, 85]);
  });
});

describe("a nitrifying plant", () => {
  const plant = (aeration, more = {}) =>
    plantWith({
      tanks: [tank("a", { aeration })],
      settler: { sludgeAge: "15 d" },
      influent: { flow: "150 m3/d", COD: "400 mg/l", TKN: "50 mg/l" },
      ...more,
    });

  it("holds oxygen at its setpoint through a rise in load", () => {
    const influent = { flow: "Q", COD: "400 mg/l", TKN: "50 mg/l" };
    const controlled = plant(
      { kLa: "400 1/d", control: { oxygen: "2 mg/l" } },
      { influent, sensors: { Q: { unit: "m3/d", typical: 150 } } },
    );
    const result = run(controlled, ["a.S_O", "a.kLa"], 1, 1, { inputs: { Q: [[0, 220]] } });
    expectClose(result["a.S_O"], [2, 2], 2);
    expect(result["a.kLa"][1]).toBeGreaterThan(1.2 * result["a.kLa"][0]);
  });

  it("gives no more air than the blower has", () => {
    const state = atStart(plant({ kLa: "60 1/d", control: { oxygen: "6 mg/l" } }), ["a.S_O", "a.kLa"]);
    expect(state["a.kLa"]).toBeCloseTo(60, 6);
    expect(state["a.S_O"]).toBeLessThan(5);
  });

  it("lowers oxygen until ammonium is at its setpoint", () => {
    const control = { oxygen: "3 mg/l", ammonium: "1 mg/l", minOxygen: "0.1 mg/l" };
    const state = atStart(plant({ kLa: "400 1/d", control }), ["a.S_O", "a.S_NH"]);
    expect(state["a.S_NH"]).toBeCloseTo(1, 3);
    expect(state["a.S_O"]).toBeLessThan(1);
  });

  it("nitrifies as the sludge age dictates", () => {
    const needed = (1 / 15 + 0.05) / (0.5 * (2 / 2.4));
    expect(atStart(plant({ oxygen: "2 mg/l" }), ["a.S_NH"])["a.S_NH"]).toBeCloseTo(needed / (1 - needed), 5);
  });

  it("corrects rates for temperature, from where the parameters were measured", () => {
    const rate = (more) => atStart(plant({ oxygen: "2 mg/l" }, more), ["a.mu_max_A"])["a.mu_max_A"];
    expect(rate({ temperature: "10 °C" })).toBeCloseTo(0.3, 3);
    expect(rate({ temperature: "20 °C", parametersAt: "20 °C" })).toBeCloseTo(0.5, 10);
    expect(rate({ temperature: "T", sensors: { T: { unit: "°F", typical: 50 } } })).toBeCloseTo(0.3, 3);
  });

  it("lets a sensor give a parameter", () => {
    const given = plant({ oxygen: "2 mg/l" }, { parameters: { mu_max_A: "mu" }, sensors: { mu: { unit: "1/d" } } });
    expectClose(
      run(given, ["a.mu_max_A"], 1, 0.5, {
        inputs: {
          mu: [
            [0, 0.9],
            [1, 0.2],
          ],
        },
      })["a.mu_max_A"],
      [0.9, 0.9, 0.2],
    );
  });
});

describe("the influent", () => {
  const split = (given, ...names) => {
    const plant = plantWith({ tanks: [tank("a")], influent: { flow: "10 m3/d", ...given } });
    return Object.values(
      atStart(
        plant,
        names.map((name) => `influent.${name}`),
      ),
    );
  };

  it("keeps the totals of COD and TKN", () => {
    expectClose(split({ COD: "400 mg/l", TKN: "50 mg/l" }, "COD", "TKN", "S_NH"), [400, 50, 29]);
  });

  it("adds organic nitrogen to measured ammonium", () => {
    const [ammonium, dissolved, particulate] = split({ COD: "400 mg/l", ammonium: "30 mg/l" }, "S_NH", "S_ND", "X_ND");
    expectClose([ammonium, dissolved + particulate], [30, 400 * 0.046]);
  });

  it("takes the plant's own fractions, and shares out the rest", () => {
    expectClose(split({ COD: "400 mg/l", TKN: "50 mg/l", fractions: { S_S: "50 %" } }, "S_S", "COD"), [200, 400]);
  });

  it("lets a component outrank a total", () => {
    expectClose(
      split({ COD: "400 mg/l", TKN: "50 mg/l", S_NH: "35 mg/l", S_I: "7 mg/l" }, "S_NH", "S_I", "TKN"),
      [35, 7, 50],
    );
  });
});

describe("a toxicant", () => {
  const creoline = { IC20: "7.5 ppm", IC50: "40 ppm" };
  const left = (dose, toxicant) => {
    const plant = plantWith({
      tanks: [tank("a", { initial: { creoline: `${dose} ppm` } })],
      toxicants: { creoline: toxicant },
    });
    const rates = atStart(plant, ["a.mu_max_A", "a.mu_max_H"]);
    return [rates["a.mu_max_A"] / 0.5, rates["a.mu_max_H"] / 4];
  };

  it.each([
    [0, 1],
    [7.5, 0.8],
    [40, 0.5],
  ])("at %d ppm leaves %d of both growth rates", (dose, share) => {
    expectClose(left(dose, creoline), [share, share]);
  });

  it("slows only what it names, each by its own curve", () => {
    expectClose(left(40, { ...creoline, inhibits: ["mu_max_A"] }), [0.5, 1]);
    expectClose(
      left(40, { ...creoline, inhibits: { mu_max_A: {}, mu_max_H: { IC20: "40 ppm", IC50: "90 ppm" } } }),
      [0.5, 0.8],
    );
  });

  it("is diluted and degraded", () => {
    const plant = plantWith({
      tanks: [tank("a", { initial: { creoline: "40 ppm" } })],
      influent: { flow: "100 m3/d" },
      toxicants: { creoline: { ...creoline, decay: "0.5 1/d" } },
    });
    expectClose(run(plant, ["effluent.creoline"], 1)["effluent.creoline"], [40, 40 * Math.exp(-1.5)]);
  });
});

it("ends on a row even when the run is no multiple of the step", () => {
  const { t } = run(plantWith({ tanks: [tank("a")] }), ["a.S_I"], 25 * MINUTES, 10 * MINUTES);
  expectClose(
    t.map((day) => day * 1440),
    [0, 10, 20, 25],
  );
});

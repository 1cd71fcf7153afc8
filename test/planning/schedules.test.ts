import { describe, expect, it } from "vitest";
import { acclimatisationReport } from "../../src/dashboards/plan-report/acclimatisation.ts";
import { simulate } from "../../src/model/simulate.ts";
import { DAY } from "../../src/plant/time.ts";
import { DosedPlant } from "../../src/twin/planning/dosed-plant.ts";
import { brokenLimits } from "../../src/twin/planning/obstacles.ts";
import { outcomeOf } from "../../src/twin/planning/outcome.ts";
import { edited, load, planFor, QUICK } from "./plants.ts";

const asking = (settings) => ({ ...QUICK, "planning.acclimatisation": { deadline: "12 d", ...settings } });

const FILLING = {
  "cycle.exchange": "40 %",
  "cycle.waste": "2 %",
  "cycle.phases": [
    { phase: "aerated-fill", for: "2 h" },
    { phase: "react", for: "5 h" },
    { phase: "settle", for: "1 h" },
  ],
};
const CONTINUOUS = {
  cycle: undefined,
  sensors: undefined,
  tanks: ["first", "second"].map((name) => ({ name, volume: "250 m3" })),
  influent: { flow: "400 m3/d", S1: "600 mg/l" },
  settler: { return: "400 m3/d", waste: "15 m3/d" },
};

describe("the best schedule", () => {
  const best = planFor(QUICK);

  it.each([
    ["a batch reactor", () => best],
    ["one that fills three times a day", () => planFor({ ...QUICK, ...FILLING })],
    ["two tanks with a settler", () => planFor({ ...QUICK, ...CONTINUOUS })],
  ])("beats every steady and pulsed one in %s", (_, make) => {
    const { outcome, bounds, start, verdict } = make();
    expect(verdict).toBe("on time");
    expect(brokenLimits(outcome, bounds)).toEqual([]);
    const plant = new DosedPlant(start.model);
    const rivals = [1, 2].flatMap((period) =>
      Array.from({ length: 12 }, (_, i) => {
        const doses = Array.from({ length: 12 }, (_, day) => (day % period === 0 ? 800 * 0.78 ** i : 0));
        return outcomeOf(plant, doses.slice(0, outcomeOf(plant, doses).days ?? 1));
      }),
    );
    const working = rivals.filter((rival) => rival.days && brokenLimits(rival, bounds).length === 0);
    expect(working.length).toBeGreaterThan(0);
    expect(outcome.surfactant).toBeLessThan(Math.min(...working.map(({ surfactant }) => surfactant)));
  });

  it("keeps to tighter limits, at a price", () => {
    const [effluentCOD, discharged] = [0.7 * best.outcome.effluentCOD, 0.8 * best.outcome.discharged];
    const limits = { effluentCOD: `${effluentCOD} mg/l`, discharged: `${discharged} mg/l`, biomass: "40 mg/l" };
    const { outcome, verdict } = planFor(asking({ limits }));
    expect(verdict).toBe("on time");
    expect(outcome.effluentCOD).toBeLessThan(effluentCOD);
    expect(outcome.discharged).toBeLessThan(discharged);
    expect(outcome.biomass).toBeGreaterThan(40);
    expect(outcome.surfactant).toBeGreaterThan(best.outcome.surfactant);
  });

  it("buys surfactant to save on discharge, where that costs less", () => {
    const { outcome, pricing } = planFor({
      ...asking({ minimise: "cost" }),
      "planning.cost.prices.discharge": "30 EUR/kg",
    });
    expect(pricing.of(outcome)).toBeLessThan(0.9 * pricing.of(best.outcome));
    expect(outcome.surfactant).toBeGreaterThan(best.outcome.surfactant);
  });

  it("is empty for a sludge that is ready", () => {
    const { data } = acclimatisationReport(planFor({ "parameters.f_S1_acc": "1", "parameters.f_I_acc": "0.95" }));
    expect(data).toMatchObject({ days: 0, schedule: [], surfactant: 0, feasible: true });
  });
});

describe("a deadline that cannot be met", () => {
  it("gives the earliest day that can", () => {
    const late = planFor(asking({ deadline: "3 d" }));
    const { data, cautions } = acclimatisationReport(late);
    expect(data).toMatchObject({ feasible: false, earliest: late.outcome.days });
    expect(cautions[0]).toBe(
      `No schedule can meet the deadline of day 3. The earliest day that can be met is day ${data.earliest}.`,
    );
    // Eq. 13 at full speed, for 1,310 minutes a day.
    expect(late.fewestDays).toBeCloseTo(Math.log(200 / 21.6) / 6e-4 / 1310, 6);
    expect(data.earliest).toBeGreaterThan(late.fewestDays);
    // A search that only halves the interval stops at day 10.
    expect(data.earliest).toBeLessThanOrEqual(9);
    expect(late.broken).toEqual([]);
  });

  it.each([
    [asking({ limits: { excessSludge: "1 mg/l" } }), /stand in the way: at most 0.001 kg COD\/m3 of excess sludge/],
    [{ ...QUICK, "parameters.c": "0 1/min" }, /does not move at all/],
  ])("says what stands in the way where no day can", (changes, reason) => {
    const { data, cautions } = acclimatisationReport(planFor(changes));
    expect(data).toMatchObject({ days: null, earliest: null, feasible: false, schedule: [] });
    expect(cautions[1]).toMatch(reason);
  });
});

describe("a plant under planned doses", () => {
  const NO_DECAY = { "parameters.b_H": "0 1/min" };

  it.each([
    ["one cycle a day", {}],
    ["fill phases", FILLING],
    ["a settler", CONTINUOUS],
    ["a sludge age", { ...CONTINUOUS, settler: { return: "400 m3/d", sludgeAge: "9 d" } }],
  ])("loses no COD, with %s", (_, layout) => {
    const plant = new DosedPlant(load(edited({ ...layout, ...NO_DECAY })).model);
    // The same again after a long steady feed, so that what the tank holds cancels out.
    const days = plant.run(new Array(110).fill(300), { tolerance: 1e-3 });
    const daily = (name) => days[109][name].value - days[108][name].value;
    expect((daily("discharged") + daily("excessSludge") + daily("oxygen")) / 300).toBeCloseTo(1, 2);
  });

  it("shares a day's dose among its cycles as the plant file's own feed does", () => {
    const { model } = load(edited({ ...FILLING, "sensors.feed_cod.typical": 100 }));
    const { rows } = simulate(model, { duration: 3 * DAY, every: DAY, columns: ["reactor.K_S1", "reactor.K_I"] });
    const { K_S1, K_I } = new DosedPlant(model).run([300, 300, 300])[2];
    for (const [i, value] of [...rows][3].values.entries()) expect([K_S1, K_I][i].value / value).toBeCloseTo(1, 2);
  });

  it.each([[{}], [FILLING], [CONTINUOUS]])("has the gradients that differences give", (layout) => {
    const plant = new DosedPlant(load(edited(layout)).model);
    const [doses, unknowns] = [
      [200, 90, 90, 300],
      [0, 1, 1, 2],
    ];
    const end = (change) =>
      plant.run(
        doses.map((dose, day) => dose + change * Number(unknowns[day] === 1)),
        { unknowns, tolerance: 1e-7 },
      )[3];
    const [here, up, down] = [0, 0.5, -0.5].map(end);
    for (const name of ["K_S1", "K_I", "discharged", "excessSludge", "oxygen", "biomass", "effluentCOD"])
      expect(here[name].gradient[1] / (up[name].value - down[name].value), name).toBeCloseTo(1, 2);
  });
});

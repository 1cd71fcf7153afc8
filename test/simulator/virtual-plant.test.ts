import { describe, expect, it } from "vitest";
import { readPlant } from "../../src/plant/plant.ts";
import { DAY, HOUR, MINUTE } from "../../src/plant/time.ts";
import { overload, probeOffset, rain, silence, stuckProbe, toxic, weakBlower } from "../../src/simulator/incidents.ts";
import { SCENARIOS, scenarioNamed } from "../../src/simulator/scenarios.ts";
import { runVirtualPlant } from "../../src/simulator/virtual-plant.ts";

const start = Date.parse("2026-03-02T00:00:00Z");
const run = (scenario, seed = 1) => [...runVirtualPlant(scenario, { seed, start })];
const at = (moments, elapsed) => moments.find(({ time }) => time === start + elapsed);
const sent = (moment, name) => moment.readings.find(({ sensor }) => sensor === name)?.value;
const peak = (moments, name) => Math.max(...moments.map(({ truth }) => truth[name]));
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

const works = (...incidents) => ({ ...SCENARIOS["hospital-a2"], duration: DAY, runIn: DAY, incidents });
const period = { at: 6 * HOUR, lasts: 6 * HOUR };
const healthy = run(works());
const runs = Object.fromEntries(Object.entries(SCENARIOS).map(([name, scenario]) => [name, run(scenario)]));

describe("instruments", () => {
  it("repeat with the seed, which changes the noise and not the plant", () => {
    const other = run(works(), 2);
    expect(run(works())).toEqual(healthy);
    expect(other.map(({ truth }) => truth)).toEqual(healthy.map(({ truth }) => truth));
    expect(other.map(({ readings }) => readings)).not.toEqual(healthy.map(({ readings }) => readings));
  });

  it("have the plant file's noise, autocorrelated", () => {
    const errors = runs.cadmium.map((moment) => sent(moment, "do") - moment.truth.do);
    const variance = mean(errors.map((error) => error ** 2));
    expect(Math.abs(mean(errors))).toBeLessThan(0.004);
    expect(Math.sqrt(variance) / 0.04).toBeCloseTo(1, 1);
    expect(mean(errors.slice(1).map((error, i) => error * errors[i])) / variance).toBeCloseTo(0.6, 1);
  });

  it("report each at its own rate", () => {
    const count = (moments, name) => moments.filter((moment) => sent(moment, name) !== undefined).length;
    const firstHour = runs.cadmium.slice(0, 60);
    expect([count(firstHour, "do"), count(firstHour, "nh4")]).toEqual([60, 12]);
    expect(count(runs.textile, "feed_cod")).toBe(21);
  });
});

describe("incidents", () => {
  const during = (incident) => at(run(works(incident)), 11 * HOUR);
  const usual = at(healthy, 11 * HOUR);

  it("a toxic load takes its share, and wears off with a time constant of 8 hours", () => {
    const moments = run(works(toxic(period, 0.8)));
    expect(at(moments, period.at).readings).toEqual(at(healthy, period.at).readings);
    expect(at(moments, 11 * HOUR).truth.mu_max_A).toBeCloseTo(0.1);
    expect(at(moments, 11 * HOUR).truth.nh4_1).toBeGreaterThan(3 * usual.truth.nh4_1);
    expect(at(moments, 20 * HOUR).truth.mu_max_A).toBeCloseTo(0.5 - 0.4 / Math.E, 6);
  });

  it("an overload and a weak blower both lower the oxygen", () => {
    expect(during(overload(period, 1.5)).truth.do_1).toBeLessThan(usual.truth.do_1 - 0.5);
    expect(during(weakBlower(period, 0.4)).truth.do_1).toBeLessThan(usual.truth.do_1 - 0.5);
  });

  it("rain brings more water and the same load", () => {
    const dry = { ...SCENARIOS.benchmark, runIn: 0, duration: 11 * HOUR, incidents: [] };
    const wet = { ...dry, incidents: [rain(period, 2, "flow", ["cod_in"])] };
    const [before, after] = [dry, wet].map((scenario) => run(scenario).at(-1).truth);
    expect(after.flow / before.flow).toBeCloseTo(2);
    expect(after.cod_in / before.cod_in).toBeCloseTo(0.5);
    expect(after.tss_5).toBeLessThan(0.95 * before.tss_5);
  });

  it("faults of probes change the readings alone, and end", () => {
    const moments = run(works(stuckProbe(period, "do_1"), probeOffset(period, "nh4_1", 2), silence(period, "do_2")));
    const faulty = at(moments, 11 * HOUR);
    expect(sent(faulty, "do_1")).toBe(sent(at(healthy, period.at - 5 * MINUTE), "do_1"));
    expect(sent(faulty, "nh4_1")).toBeCloseTo(sent(usual, "nh4_1") + 2, 3);
    expect(sent(faulty, "do_2")).toBeUndefined();
    expect(faulty.truth).toEqual(usual.truth);
    expect(at(moments, 12 * HOUR)).toEqual(at(healthy, 12 * HOUR));
  });

  it("a misspelt name is refused", () => {
    expect(() => run(works(toxic(period, 0.5, "mu_A")))).toThrow("mu_A, which is no dial");
    expect(() => run(works(silence(period, "do_9")))).toThrow("do_9, which is no sensor");
    expect(() => scenarioNamed("cadmum")).toThrow("Did you mean cadmium?");
  });
});

describe("scenarios", () => {
  it.each(Object.keys(SCENARIOS))("%s runs to its end, and sends the plant file's sensors and no others", (name) => {
    const { plantFile, duration } = SCENARIOS[name];
    const readings = runs[name].flatMap((moment) => moment.readings);
    expect(runs[name].at(-1).time).toBe(start + duration);
    expect(new Set(readings.map(({ sensor }) => sensor))).toEqual(new Set(readPlant(plantFile).sensors.keys()));
    expect(readings.filter(({ value }) => !Number.isFinite(value))).toEqual([]);
  });

  it("cadmium takes the growth rate from 0.94 to 0.075", () => {
    expect(at(runs.cadmium, DAY).truth.mu_max_A).toBeCloseTo(0.94, 6);
    expect(at(runs.cadmium, DAY + 14 * HOUR).truth.mu_max_A).toBeCloseTo(0.075, 6);
  });

  it("the hospital's events do the harm that the paper reports", () => {
    expect(Math.abs(peak(runs["hospital-d1"], "mixed.creoline") - 5)).toBeLessThan(1);
    expect(Math.abs(peak(runs["hospital-d2"], "mixed.creoline") - 25)).toBeLessThan(1);
    expect(peak(runs["hospital-d1"], "nh4_2")).toBeLessThan(1);
    expect(peak(runs["hospital-d2"], "nh4_2")).toBeGreaterThan(4.5);
    expect(peak(runs["hospital-a2"], "nh4_2")).toBeGreaterThan(4.5);
  });

  it("a new surfactant lingers, until the sludge has acclimatised", () => {
    const left = (day) => at(runs.textile, day * DAY + 6 * HOUR).truth.nio;
    // Days 2, 7 and 17 have the same dose.
    expect(left(7)).toBeGreaterThan(1.5 * left(2));
    expect(left(17)).toBeLessThan(0.7 * left(7));
  });
});

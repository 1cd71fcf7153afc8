import { describe, expect, it } from "vitest";
import { HOUR } from "../../src/plant/time.ts";
import { inVessel, silence, stuckProbe, toxic } from "../../src/simulator/incidents.ts";
import { during, liveTwin } from "../support/live.ts";
import { alertsIn, START, timeline, toldAs } from "../support/virtual.ts";
import { HOSPITAL, hours, record, watchRespirometer, withoutProtection } from "./bench-top.ts";

const watched = (incidents, more = {}) => watchRespirometer({ lasting: 11, incidents, ...more }, withoutProtection);

describe("toxicity", () => {
  it.each([
    ["nitrifiers", 1, "mu_max_A"],
    ["nitrifiers", 0.35, "mu_max_A"],
    ["heterotrophs", 0.4, "mu_max_H"],
  ])("says that the %s have lost %s, and since when, at the first calibration", async (population, loss, parameter) => {
    const { events } = await watched([toxic(hours(6, 2), loss, parameter)]);
    expect(timeline(events)).toEqual([`toxicity ${population} firing`, `toxicity ${population} resolved`]);
    const [{ hour, toxicity }] = alertsIn(events);
    expect(hour).toBeLessThanOrEqual(7);
    expect(Date.parse(toxicity.since)).toBe(START + 6 * HOUR);
    expect(toxicity.hit.map((hit) => hit.population)).toEqual([population]);
    expect(Math.abs(toxicity.hit[0].loss - loss)).toBeLessThan(0.08);
    expect(toxicity.evidence).toEqual([expect.stringContaining("In the respirometer")]);
  });

  it("ends when slow nitrifiers recover, though they then never run out of ammonium", async () => {
    const { events } = await watched([toxic(hours(6, 2), 0.5)], { values: { theta4: 0.2 } });
    expect(timeline(events)).toEqual(["toxicity nitrifiers firing", "toxicity nitrifiers resolved"]);
  });

  it("tells sludge that has stopped breathing from a dry pump", async () => {
    const { events } = await watched([inVessel(hours(6, 5), "all is dead", { theta1: 0, theta4: 0, OUR_end: 0 })]);
    expect(timeline(events)).toEqual(["toxicity nitrifiers firing"]);
    expect(alertsIn(events)[0].toxicity.hit.map(({ loss }) => loss)).toEqual([1, 1]);
  });

  it("that creeps is not followed by the healthy level", async () => {
    const creeping = {
      at: 0,
      about: "creeping",
      vessel: { theta4: (usual, elapsed) => usual * Math.min(1, 1 - (0.015 * (elapsed - 12 * HOUR)) / HOUR) },
    };
    const { events } = await watched([creeping], { lasting: 32 });
    expect(timeline(events)).toEqual(["toxicity nitrifiers firing"]);
  });

  it("has its threshold in the plant file", async () => {
    const lenient = (text) => `${withoutProtection(text)}\nalarms: { toxicity: { loss: 50 %, severity: warning } }`;
    const { events } = await watchRespirometer(
      { lasting: 8.5, incidents: [toxic(hours(5, 2), 0.35), toxic(hours(7, 1), 0.7)] },
      lenient,
    );
    expect(alertsIn(events).map(({ hour, severity }) => [Math.ceil(hour), severity])).toEqual([[8, "warning"]]);
  });
});

describe("is not", () => {
  const once = (sensor) => [`sensor ${sensor} firing`, `sensor ${sensor} resolved`];
  it.each([
    ["a fouled diffuser", inVessel(hours(6, 2), "", { transfer: 0.7 }), []],
    ["a probe that is calibrated anew", inVessel(hours(6, 9), "", { saturation: 0.96 }), []],
    ["a pump that gives a fifth less", inVessel(hours(6, 2), "", { calibration: 0.8 }), []],
    ["a pump that gives half", inVessel(hours(6, 2), "", { calibration: 0.5 }), once("calibration_ml")],
    ["a dry pump", inVessel(hours(6, 2), "", { calibration: 0 }), once("calibration_ml")],
    ["a stuck probe", stuckProbe(hours(6, 2), "respirometer_do"), once("respirometer_do")],
    [
      "a probe that sticks in the middle of a calibration",
      stuckProbe(hours(6.55, 0.2), "respirometer_do"),
      once("respirometer_do"),
    ],
    ["a silent probe", silence(hours(6, 2), "respirometer_do"), once("respirometer_do")],
  ])("%s", async (_, incident, expected) => {
    expect(timeline((await watched([incident])).events)).toEqual(expected);
  });

  it("strong but harmless wastewater", async () => {
    expect(timeline((await watched([], { strength: (hour) => (hour >= 6 && hour < 9 ? 4 : 1) })).events)).toEqual([]);
  });

  it("weaker fresh sludge, if the twin is told of it", () => {
    const model = toldAs(HOSPITAL, withoutProtection);
    const { readings } = record(model, {
      lasting: 9,
      incidents: [inVessel(hours(6, 9), "", { theta1: 0.7, theta4: 0.7 })],
    });
    const [told, untold] = [true, false].map((tell) => {
      const twin = liveTwin(model);
      twin.feed(during(readings, 0, 6));
      if (tell) twin.act({ action: "renew-sludge" });
      twin.feed(during(readings, 6, 9));
      return timeline(twin.events);
    });
    expect([told, untold]).toEqual([[], ["toxicity nitrifiers firing"]]);
  });
});

it("starts from a checkpoint in the middle of a curve as if it had never stopped, and keeps its events in order", () => {
  const model = toldAs(HOSPITAL);
  const { readings } = record(model, { lasting: 7, incidents: [toxic(hours(5, 2), 1)] });
  const whole = liveTwin(model);
  whole.feed(during(readings, 0, 5.6));
  const resumed = liveTwin(model, structuredClone(whole.state));
  const rest = during(readings, 5.6, 7);
  expect(resumed.feed(rest)).toEqual(whole.feed(rest));
  expect(timeline(resumed.events)).toEqual(["toxicity nitrifiers firing", "bypass influent firing"]);
  const times = whole.events.map(({ hour }) => hour);
  expect(times).toEqual(times.toSorted((a, b) => a - b));
});

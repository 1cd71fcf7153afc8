import { describe, expect, it } from "vitest";
import { MINUTE } from "../../src/plant/time.ts";
import { inVessel, toxic } from "../../src/simulator/incidents.ts";
import { alertsIn, timeline, toldAs } from "../support/virtual.ts";
import { HOSPITAL, hours, watchRespirometer, withoutProtection } from "./bench-top.ts";

const worst = (curves, name, true_ = name) =>
  Math.max(...curves.map((each) => Math.abs(each[name] / each.truth[true_] - 1)));

describe("a healthy respirometer", () => {
  const healthy = watchRespirometer({ lasting: 8 });

  it("fits each calibration once the oxygen is back, before the next injection", async () => {
    const { calibrations } = await healthy;
    expect(calibrations.map(({ at, structure }) => `${at} ${structure}`)).toEqual(
      [0, 1, 2, 3, 4, 5, 6, 7].map((hour) => `${hour}.5 double-monod`),
    );
    for (const { time, injected } of calibrations)
      expect(Date.parse(time) - Date.parse(injected)).toBeLessThan(29 * MINUTE);
    const learnt = calibrations.slice(3);
    expect(worst(learnt, "theta1")).toBeLessThan(0.05);
    expect(worst(learnt, "theta4")).toBeLessThan(0.1);
    expect(worst(learnt, "kLa", "transfer")).toBeLessThan(0.04);
  });

  it("gives the paper's figures", async () => {
    const last = (await healthy).calibrations.at(-1);
    expect(last.theta2).toBeCloseTo(9.24, 0);
    expect(last.theta5).toBeCloseTo(5.1, 0);
    expect(last.mu_max_H).toBeCloseTo((6.5 * last.theta1) / 2.2233, 2);
    expect(last.mu_max_A).toBeCloseTo((0.32 * last.theta4) / 1.0023, 3);
    expect(last.peak.area * last.kLa).toBeCloseTo(last.theta2 + last.theta5, 0);
    expect(Math.max(...Object.values(last.inhibition).map(Math.abs))).toBeLessThan(6);
    expect(last.criteria.double.meanSquare).toBeLessThan(last.criteria.single.meanSquare);
    expect(last.curve.fitted).toHaveLength(last.curve.measured.length);
  });

  it("gives a sample's short-term BOD before its dilution", async () => {
    for (const { stBOD, truth } of (await healthy).curves.filter(({ kind, at }) => kind === "sample" && at > 2)) {
      const carbon = truth.D_H + truth.D_slow;
      const demand = carbon + 4.33 * Math.max(0, truth.S_N - truth.N_per_O * carbon);
      expect(stBOD / (20 * demand)).toBeGreaterThan(0.85);
      expect(stBOD / (20 * demand)).toBeLessThan(1.15);
    }
  });
});

it.each([
  ["slow nitrifiers and a slow probe", { theta1: 1.5, theta4: 0.35, transfer: 0.3, lag: 0.6 }],
  ["fast sludge and strong aeration", { theta1: 3.5, theta4: 0.8, transfer: 0.7, OUR_end: 0.4, tau: 0.8 }],
  ["affinities that the plant file has wrong", { theta3: 1, theta6: 0.9, starved: 0 }],
])("learns an instrument with %s, and finds a loss of 40 %", async (_, values) => {
  const { events, calibrations } = await watchRespirometer(
    { lasting: 9.5, values, incidents: [toxic(hours(8, 1), 0.4)] },
    withoutProtection,
  );
  expect(worst(calibrations.slice(4, 8), "theta4")).toBeLessThan(0.2);
  expect(timeline(events)).toEqual(["toxicity nitrifiers firing"]);
  expect(Math.abs(alertsIn(events)[0].toxicity.hit[0].loss - 0.4)).toBeLessThan(0.1);
});

it("takes sludge that never nitrifies as it is", async () => {
  const { events, calibrations } = await watchRespirometer({ lasting: 7, values: { theta4: 0 } });
  expect(new Set(calibrations.map(({ structure, theta4, theta5 }) => `${structure} ${theta4} ${theta5}`))).toEqual(
    new Set(["single-monod 0 0"]),
  );
  expect(timeline(events)).toEqual([]);
});

it("finds the injections, and which are calibrations, from the oxygen alone", async () => {
  const blind = (text) =>
    withoutProtection(text)
      .replace("dose: calibration_ml", "dose: 14 ml")
      .replace("dose: sample_ml", "dose: 500 ml")
      .replace(/^ {2}\w+_ml:.*\n/gm, "");
  const incidents = [inVessel(hours(8, 1), "a dry pump", { calibration: 0 }), toxic(hours(11, 2), 1)];
  const { events, calibrations } = await watchRespirometer({ lasting: 13, incidents }, blind);
  expect(calibrations.slice(-7).map(({ at, structure }) => `${at} ${structure}`)).toEqual([
    "6.5 double-monod",
    "7.5 double-monod",
    "8.5 unusable",
    "9.5 double-monod",
    "10.5 double-monod",
    "11.5 single-monod",
    "12.5 single-monod",
  ]);
  expect(timeline(events)).toEqual([
    "sensor respirometer firing",
    "sensor respirometer resolved",
    "toxicity nitrifiers firing",
  ]);
});

describe("a titrator", () => {
  const titrated = (text) =>
    text
      .replace("  carryOver", "  titration: { base: base, acid: acid, normality: 100 meq/l }\n  carryOver")
      .replace("\nsensors:\n", "\nsensors:\n  base: { unit: ml }\n  acid: { unit: ml }\n");
  const width = ({ events }) => {
    const { low, high } = events.findLast(({ parameter }) => parameter === "respirometer.theta4");
    return high - low;
  };

  it("narrows the nitrifiers' interval", async () => {
    const [plain, joint] = await Promise.all(
      [undefined, titrated].map((edit) => watchRespirometer({ lasting: 4, values: { theta4: 0.6 } }, edit)),
    );
    expect(width(joint)).toBeLessThan(0.9 * width(plain));
    expect(worst(joint.calibrations.slice(2), "theta4")).toBeLessThan(0.08);
  });

  it("that runs out of base is not toxicity", async () => {
    let shown = 0;
    const dry = { ...hours(5, 2), about: "no base", faults: { base: (total) => (shown ||= total) } };
    const { events, calibrations } = await watchRespirometer({ lasting: 7, incidents: [dry] }, titrated);
    expect(worst(calibrations.slice(5), "theta4")).toBeLessThan(0.1);
    expect(timeline(events)).toEqual([]);
  });
});

it.each([
  ["dose: sample_ml", "dose: 500 ml", /plant.yaml:\d+:\d+: respirometer: give a sensor for both kinds of injection/],
  ["dose: sample_ml", "dose: calibration_ml", /names one sensor twice/],
  ["oxygen: respirometer_do", "oxygen: sample_ml", /is in ml, but a unit like mg\/l is needed/],
  ["dose: sample_ml", "dose: 12 l, signal: sample_ml", /is in ml/],
  ["Y_H: 0.67", "Y_H: 1", /must be less than 1/],
])("refuses %s written as %s", (right, wrong, message) => {
  expect(() => toldAs(HOSPITAL, (text) => text.replace(right, wrong))).toThrow(message);
});

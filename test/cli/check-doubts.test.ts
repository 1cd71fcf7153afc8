import { describe, expect, it } from "vitest";
import { DAY, HOUR, isoTime, MINUTE } from "../../src/plant/time.ts";
import { onOff } from "../../src/simulator/patterns.ts";
import { PlantCheck } from "../../src/twin/check/check.ts";
import { projectPath } from "../support/cli.ts";
import { readingsOf, START, toldAs } from "../support/virtual.ts";

const pathOf = (name) => projectPath(`templates/${name}.yaml`);
const template = (name, from = "", to = "") => toldAs(pathOf(name), (text) => text.replace(from, to));
const estimate = (identifiable) => ({ type: "estimate", parameter: "mu_max_A", identifiable });
const reading = (sensor, time, value) => ({ sensor, time, value, quality: "good" });

/** The trial gives `events`, in place of the twin. */
function reportOn(model, readings = [], events = [estimate(true)]) {
  const check = new PlantCheck(model);
  for (const each of readings) check.add(each);
  return check.report(async function* () {
    for (const event of events) yield [event];
  });
}
const warningsOn = async (...given) => (await reportOn(...given)).warnings.join("\n");

describe("a plant file", () => {
  it.each([
    ["no nitrogen probe", /^ {2}nh4:.*$/m, ""],
    ["one on the influent only", "aerobic.S_NH", "influent.S_NH"],
    ["laboratory results only", "nh4: {", "nh4: { every: irregular,"],
  ])("with %s does not identify the nitrifiers, whatever the twin believes", async (_, from, to) => {
    const { parameters, warnings } = await reportOn(template("continuous", from, to));
    expect(parameters).toMatchObject([{ parameter: "mu_max_A", identifiable: false }]);
    expect(warnings).toEqual([expect.stringContaining("Toxicity alerts cannot be relied on")]);
  });

  it("is not covered by a nitrogen probe that has no readings", async () => {
    expect(await warningsOn(template("continuous"), [reading("do", START, 2)])).toContain("cannot be relied on");
  });

  it.each([
    ["continuous", "[mu_max_A]", "[]", "track leaves out mu_max_A, so no toxicity alert"],
    ["respirometer", "[mu_max_A]", "[]", "only the respirometer can raise"],
    ["continuous", "TKN: 50 mg/l", "TKN: 30 mg/l, ammonium: 40 mg/l", "ammonium, 40 mg N/l, is more than its TKN, 30"],
    ["continuous", "effluent.S_NH", "effluent.TSS", "effluent.TSS can never raise an alarm: a settler without layers"],
    ["continuous", "aerobic.S_O", "effluent.TSS", "do tells the twin nothing"],
  ])("like the %s template, with %s as %s, draws a warning", async (name, from, to, warning) => {
    expect(await warningsOn(template(name, from, to))).toContain(warning);
  });

  it.each([
    ["a nitrate probe", () => template("continuous", "aerobic.S_NH", "aerobic.S_NO")],
    ["ammonium under its TKN", () => template("continuous", "TKN: 50 mg/l", "TKN: 50 mg/l, ammonium: 30 mg/l")],
    ["a respirometer and a probe", () => template("respirometer")],
    ["a respirometer alone", () => toldAs(projectPath("examples/hospital/plant.yaml"))],
  ])("with %s draws none", async (_, model) => {
    expect(await warningsOn(model())).toBe("");
  });
});

describe("readings that are out of step with the model", () => {
  const record = (name, inputs) =>
    readingsOf({ plantFile: pathOf(name), duration: DAY, runIn: 2 * DAY, every: 5 * MINUTE, inputs, incidents: [] });
  const batches = record("sequencing-batch", {});

  it("show an inverted switch", async () => {
    const readings = record("intermittent", { aerator: onOff(HOUR, HOUR) });
    const inverted = readings.map((each) => (each.sensor === "aerator" ? { ...each, value: 1 - each.value } : each));
    expect(await warningsOn(template("intermittent"), readings)).not.toContain("inverted");
    const { parameters, warnings } = await reportOn(template("intermittent"), inverted);
    expect(warnings).toContainEqual(expect.stringContaining("aerator looks inverted"));
    expect(parameters).toEqual([]);
  });

  it("show a start in mid-cycle, and when the next one is", async () => {
    const late = batches.filter(({ time }) => time >= START + 2 * HOUR);
    expect(await warningsOn(template("sequencing-batch"), batches)).toBe("");
    expect(await warningsOn(template("sequencing-batch"), late)).toMatch(/2 h into a cycle.*2025-01-06 06:00/);
  });

  it("show a start signal that is polled, or absent", async () => {
    const model = toldAs(
      pathOf("sequencing-batch"),
      (text) => `${text.replace("\ncycle:", "\ncycle:\n  startsOn: valve")}  valve: { unit: "-" }\n`,
    );
    const withValve = (every) =>
      batches.flatMap((each) =>
        each.sensor === "do" && (each.time - START) % every === 0 ? [each, reading("valve", each.time, 1)] : each,
      );
    expect(await warningsOn(model)).toBe("");
    expect(await warningsOn(model, withValve(6 * HOUR))).toBe("");
    expect(await warningsOn(model, withValve(5 * MINUTE))).toContain("valve reports every 5 min");
    expect(await warningsOn(model, batches)).toContain("No cycle starts");
  });
});

describe("the sensors are not blamed", () => {
  const status = (state, message) => ({ type: "status", time: isoTime(START), state, message });
  const fits = (count, error) =>
    Array.from({ length: count }, (_, i) => ({
      type: "fit",
      sensor: "do",
      measured: 2,
      modelled: 2 + (i % 2) * error,
    }));

  it.each([
    ["never starts", [status("waiting", "Waiting for a reading of flow.")], /never started.*reading of flow/],
    ["keeps failing", [status("model-only", "It failed."), ...fits(5, 0), estimate(false)], /kept failing.*causes/],
    ["does not follow a probe", [...fits(8, 3), estimate(false)], /does not follow do\. Likely causes/],
  ])("when the twin %s", async (_, events, warning) => {
    const { warnings } = await reportOn(template("continuous"), [], events);
    expect(warnings).toEqual([expect.stringMatching(warning)]);
  });

  it("when a timer may be out of step", async () => {
    const model = template("intermittent", "switch: aerator", "timer: { on: 1 h, off: 1 h }");
    const readings = [START, START + DAY].flatMap((time) => ["do", "nh4", "no3"].map((name) => reading(name, time, 1)));
    expect(await warningsOn(model, readings, [estimate(false)])).toMatch(/timer starts at the first reading.*place\.$/);
  });

  it("unless it ran well, but for a failure or two", async () => {
    const events = [status("model-only", ""), ...fits(2, 0), status("tracking", ""), ...fits(8, 0.1), estimate(false)];
    expect(await warningsOn(template("continuous"), [], events)).toContain("Add a probe");
  });
});

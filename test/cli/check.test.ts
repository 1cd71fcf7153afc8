import { describe, expect, it } from "vitest";
import { MINUTE } from "../../src/plant/time.ts";
import { PlantCheck } from "../../src/twin/check/check.ts";
import { projectPath, scratchFolder, sludgetwin } from "../support/cli.ts";
import { START, toldAs } from "../support/virtual.ts";

const { write } = scratchFolder();
const template = (name, edit = undefined) => toldAs(projectPath(`templates/${name}.yaml`), edit);

/** Ten hours of readings, ten minutes apart, and no trial of the twin. */
function reportOn(model, patterns = {}) {
  const check = new PlantCheck(model);
  for (let i = 0; i <= 60; i++) {
    for (const [sensor, pattern] of Object.entries(patterns)) {
      const value = pattern(i);
      if (value !== undefined) check.add({ sensor, time: START + i * 10 * MINUTE, value, quality: "good" });
    }
  }
  return check.report(async function* () {});
}
const figuresIn = ({ figures }) => Object.fromEntries(figures.map(({ name, value }) => [name, value]));

describe("the readings", () => {
  it("finds the rate, a gap and a flat line", async () => {
    const { sensors, warnings } = await reportOn(template("continuous"), {
      flow: (i) => (i > 10 && i < 22 ? undefined : 250),
      nh4: (i) => (i < 30 ? 0.5 + (i % 2) / 10 : 0.7),
    });
    expect(sensors[0]).toMatchObject({ readings: 50, everySeconds: 600, gaps: 1, mean: 250 });
    expect(warnings.slice(0, 3)).toEqual([
      "flow has a gap of 2 h from 2025-01-06 01:40.",
      "do has no usable readings. Check its column.",
      "nh4 is flat at 0.7 mg/l for 5 h from 2025-01-06 05:00. Was it stuck?",
    ]);
  });

  it("finds values that do not suit their unit", async () => {
    const model = template("intermittent", (text) => `${text}  water: { unit: °C }\n`);
    const { warnings } = await reportOn(model, {
      flow: () => 6000,
      aerator: (i) => 100 * (i % 2),
      do: (i) => 30 + i,
      nh4: (i) => (i === 5 ? -50 : i),
      water: () => 59,
    });
    for (const doubt of [
      /^flow .*typical/,
      /^aerator .*0 or 1/,
      /^do .*saturation/,
      /^nh4 .*below zero/,
      /^water .*°F/,
    ])
      expect(warnings).toContainEqual(expect.stringMatching(doubt));
  });
});

describe("a code for no value", () => {
  const nh4 = (i) => (i === 5 ? 9999 : 0.5 + (i % 2) / 10);
  const about = ({ warnings }) => warnings.filter((warning) => warning.startsWith("nh4"));

  it("is named, and the model is not blamed for the mean", async () => {
    expect(about(await reportOn(template("continuous"), { nh4 }))).toEqual([expect.stringContaining("reads 9999, ")]);
  });

  it("is kept out of the figures by a range", async () => {
    const ranged = (range) => template("continuous", (text) => text.replace("nh4: {", `nh4: { range: ${range},`));
    const report = await reportOn(ranged("[0, 20]"), { nh4 });
    expect(report.sensors).toMatchObject([{ outOfRange: 1, max: 0.6 }]);
    expect(about(report)).toEqual([expect.stringContaining("outside its range")]);
    expect(about(await reportOn(ranged("[10, 20]"), { nh4 }))).toEqual([expect.stringContaining("within its range")]);
  });
});

describe("the plant", () => {
  it("takes its figures at the measured flow, and compares the probes' means", async () => {
    const report = await reportOn(template("continuous"), { flow: () => 250, nh4: (i) => 20 + (i % 2) });
    const figures = figuresIn(report);
    expect(figures["retention time"]).toBeCloseTo(24);
    expect(figures.loading).toBeCloseTo(380 / figures.solids);
    expect(report.warnings).toContainEqual(expect.stringContaining("nh4 averages 20.5 mg/l"));
  });

  it("works out the sludge age from the waste flow, and warns of a short one", async () => {
    const report = await reportOn(template("continuous", (text) => text.replace("sludgeAge: 15 d", "waste: 100 m3/h")));
    // The underflow is thicker by (500 + 500) / (500 + 100).
    expect(figuresIn(report)["sludge age"]).toBeCloseTo(6000 / (2400 * (1000 / 600)), 1);
    expect(report.warnings[0]).toContain("The sludge age");
  });

  it.each(["continuous", "intermittent", "sequencing-batch", "respirometer"])(
    "finds the %s template sound",
    async (name) => {
      const { figures, steadyState } = await reportOn(template(name));
      expect(figures.map(({ value, usual }) => value > usual[0] && value < usual[1])).toEqual(Array(4).fill(true));
      expect(steadyState.find(({ sensor }) => sensor === "nh4").modelled).toBeLessThan(4);
    },
  );

  it.each([
    ["respirometer", /^(settler|influent|limits|protection):.*$/gm, "A batch has no steady state"],
    ["continuous", ", typical: 500 m3/h", "give flow a typical value"],
    ["sequencing-batch", /^ +initial:.*$/m, "starts with no sludge"],
  ])("says what keeps a %s plant from running", async (name, removed, warning) => {
    const { warnings } = await reportOn(template(name, (text) => text.replace(removed, "")));
    expect(warnings).toContainEqual(expect.stringContaining(warning));
  });
});

it("blames a short record, not the sensors, for a vague estimate", async () => {
  const check = new PlantCheck(template("continuous"));
  check.add({ sensor: "nh4", time: START, value: 0.5, quality: "good" });
  const { warnings } = await check.report(async function* () {
    yield [{ type: "estimate", parameter: "mu_max_A", identifiable: false }];
  });
  expect(warnings.at(-1)).toContain("Under a day of readings");
});

describe("the command", () => {
  it("tells without data which parameters can be identified", { timeout: 60_000 }, async () => {
    const { text } = template("continuous").plant.file;
    const plant = write("plant.yaml", text.replace("[mu_max_A]", "[mu_max_A, K_NO]"));
    const { status, stdout } = await sludgetwin("check", plant, "--json");
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      parameters: [
        { parameter: "mu_max_A", identifiable: true },
        { parameter: "K_NO", identifiable: false },
      ],
      warnings: [expect.stringContaining("do not identify K_NO")],
    });
  });

  it("refuses a file that has none of the sensors", async () => {
    const data = write("other.csv", "time,x\n2026-03-02 08:00,1\n");
    const result = await sludgetwin("check", projectPath("templates/continuous.yaml"), data);
    expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("none of flow") });
  });
});

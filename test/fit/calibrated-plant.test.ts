import { mkdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { withValue } from "../../src/twin/calibration/yaml-edits.ts";
import { scratchFolder } from "../support/cli.ts";
import { estimatesOf, fitsOf, read, runFit, simulated } from "./fitting.ts";

const { write, path } = scratchFolder();

const works = (influent, aeration, more = "") => `# The works.
name: works   # as on the gate
${more}tanks:
  - { name: anoxic,   volume: 1000 m3 }
  - name: aerobic
    volume: 2.7 ML # surveyed
    aeration: { ${aeration} }
    initial: { S_NH: 15 mg/l }
recycles: [{ from: aerobic, to: anoxic, flow: 900 m3/h }]
settler: { return: 300 m3/h, waste: 6 m3/h }
influent: { flow: 300 m3/h, ${influent} }
sensors:
  nh4: { measures: aerobic.S_NH, unit: mg/l }
  no3: { measures: aerobic.S_NO, unit: mg/l }
  do: { measures: aerobic.S_O, unit: mg/l }
  tss: { measures: aerobic.TSS, unit: g/l }
  strength: { unit: mg/l, typical: 380 }
`;
const TOTALS = "COD: 380 mg/l, TKN: 50 mg/l";
const truth = works("COD: 420 mg/l, TKN: 47 mg/l", "kLa: 7 1/h", "parameters: { mu_max_A: 0.6 1/d }\n");
const history = write("history.csv", simulated(write("truth.yaml", truth), 360, 20));

describe("--write", () => {
  it.each([
    [TOTALS, "kLa: 6 1/h", "load,air_supply,mu_max_A,aerobic.S_NH(0)"],
    [TOTALS, "airflow: 3500 m3/h", "nitrogen_load,soluble_load,active_volume,aerobic.efficiency"],
    [
      "S_S: 70 mg/l, X_S: 0.25 g/l, S_NH: 35 mg/l, S_NO: 2 mg/l",
      "kLa: 6 1/h",
      "load,nitrogen_load,active_volume,aerobic.kLa",
    ],
  ])("gives a plant that runs as the fit did: %s; %s; %s", async (influent, aeration, names) => {
    const plant = write("plant.yaml", works(influent, aeration));
    const [{ models }] = await fitsOf(
      plant,
      history,
      "--estimate",
      names,
      "--starts",
      "1",
      "--prior",
      "20%",
      "--write",
      path("out.yaml"),
    );
    for (const { value, start } of models[0].parameters) expect(Math.abs(value / start - 1)).toBeGreaterThan(1e-4);

    const table = (csv) =>
      csv
        .split("\n")
        .slice(1)
        .map((line) => line.split(",").map(Number));
    const [measured, rerun] = [table(read(history)), table(simulated(path("out.yaml"), 360, 20))];
    for (const [k, { rmse }] of models[0].signals.entries()) {
      const squares = rerun.reduce((total, row, i) => total + (row[k + 1] - measured[i][k + 1]) ** 2, 0);
      expect(Math.abs(Math.sqrt(squares / rerun.length) - rmse)).toBeLessThan(0.002);
    }
    expect(read(path("out.yaml"))).toMatch(/^# Calibrated with: .*\n# The works.\nname: works {3}# as on the gate\n/);
    expect(read(path("out.yaml"))).toMatch(
      /\{ name: anoxic, {3}volume: [\d.]+ m3 \}\n.*\n {4}volume: [\d.]+ ML # surveyed\n/,
    );
  });

  it("finds the values behind a history, and keeps a model file within reach", async () => {
    write("mine.yaml", "title: Mine\nextends: asm1\n");
    mkdirSync(path("elsewhere"));
    const plant = write("plant.yaml", works(TOTALS, "kLa: 6 1/h", "model: mine.yaml\n"));
    const data = write(
      "scaled.csv",
      simulated(write("scaled.yaml", works("COD: 456 mg/l, TKN: 60 mg/l", "kLa: 9 1/h")), 360, 20),
    );
    const [{ models }] = await fitsOf(
      plant,
      data,
      "--estimate",
      "load,air_supply",
      "--starts",
      "1",
      "--write",
      path("elsewhere/out.yaml"),
    );
    expect(estimatesOf(models[0])).toMatchObject({
      load: { value: expect.closeTo(1.2, 2) },
      air_supply: { value: expect.closeTo(1.5, 2) },
    });
    expect(read(path("elsewhere/out.yaml"))).toContain("model: ../mine.yaml\n");
  });

  it.each([
    [TOTALS, "nh4.offset", /--estimate: a plant file has no place for nh4.offset/],
    ["COD: strength, TKN: 50 mg/l", "load", /plant.yaml:11:\d+: influent.COD: is a sensor, so load cannot be written/],
    ["COD: 380 mg/l, TKN: &n 50 mg/l, ammonium: *n", "load", /influent.TKN: shares its value through a YAML anchor/],
  ])("refuses what a plant file cannot hold: %s; %s", async (influent, names, message) => {
    const plant = write("plant.yaml", works(influent, "kLa: 6 1/h"));
    await expect(runFit(plant, history, "--estimate", names, "--write", path("never.yaml"))).rejects.toThrow(message);
  });

  it("will not write over the data", async () => {
    await expect(runFit(path("truth.yaml"), history, "--estimate", "load", "--write", history)).rejects.toThrow(
      /would overwrite/,
    );
  });
});

it.each([
  ["p:\n  a: 1 # one\n# next\nq: 2\n", "p:\n  a: 1 # one\n  b: 5 1/d\n# next\nq: 2\n"],
  ["p: { a: 1 } # one\n", "p: { a: 1, b: 5 1/d } # one\n"],
  ["p: {}\n", "p: { b: 5 1/d }\n"],
  ['p:\r\n  b: "4 1/d"  # four\r\n', "p:\r\n  b: 5 1/d  # four\r\n"],
  ["q:\r\n  - 1", "q:\r\n  - 1\r\np:\r\n  b: 5 1/d"],
  ["\ufeffq: 1\n", "\ufeffq: 1\np:\n  b: 5 1/d\n"],
])("sets a value in %j and leaves the rest", (before, after) => {
  expect(withValue(before, ["p", "b"], "5 1/d")).toBe(after);
});

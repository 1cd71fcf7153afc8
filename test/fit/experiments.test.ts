import { describe, expect, it } from "vitest";
import { scratchFolder, sludgetwin } from "../support/cli.ts";
import { estimatesOf, fitsOf, read, runFit, simulated, withNoise } from "./fitting.ts";

const { write, path } = scratchFolder();

const vessel = (dose, parameters = "") => `name: vessel
model: single-monod
parameters: { ${parameters} }
oxygenSaturation: 8.5 mg/l
tanks:
  - { name: vessel, volume: 10 l, aeration: { kLa: 0.4 1/min }, initial: { S_S: ${dose} mg/l, S_O: 8.5 mg/l } }
sensors:
  DO: { measures: vessel.S_O, unit: mg/l }
`;
const plant = write("plant.yaml", vessel(28));
const pulse = (name, dose, rate) => {
  const truth = write("truth.yaml", vessel(dose, `Y_H: 0.72, mu_max_H: ${rate} 1/d`));
  return write(name, withNoise(simulated(truth, 20, 0.25), { DO: 0.01 }, dose));
};
const [small, large] = [pulse("small.csv", 14, 4), pulse("large.csv", 28, 8)];
const experiment = (text) => write("experiment.yaml", `version: 1\nplant: plant.yaml\nstarts: 1\n${text}\n`);

describe("an experiment", () => {
  it("shares some unknowns between runs and gives each run others", async () => {
    const file = experiment(`estimate:
  Y_H:
  mu_max_H: { per: run, start: 0.2 1/h }
runs:
  - { name: first, file: small.csv, initial: { vessel.S_S: 14 mg/l } }
  - { name: second, file: 1, to: 10 min }`);
    const [{ models }] = await fitsOf(file, large, small);
    expect(models[0].parameters).toMatchObject([
      { name: "Y_H", value: expect.closeTo(0.72, 2), identifiable: true },
      { name: "mu_max_H", run: "first", unit: "1/h", value: expect.closeTo(4 / 24, 2) },
      { name: "mu_max_H", run: "second", unit: "1/h", value: expect.closeTo(8 / 24, 2) },
    ]);
    expect(models[0].signals.map(({ n }) => n)).toEqual([81, 40]);
  });

  it("prefers Monod to Haldane where nothing inhibits", async () => {
    const file = experiment(
      "estimate: [Y_H, mu_max_H, K_mH]\nmodels:\n  - { model: haldane, estimate: [K_IH] }\n  - { name: Monod }",
    );
    const [{ selected, models }] = await fitsOf(file, large);
    expect(selected).toBe("Monod");
    expect(estimatesOf(models[1]).K_IH.identifiable).toBe(false);
  });

  it("joins files with dates, and takes a stretch of them by date", async () => {
    const rows = read(large)
      .split("\n")
      .slice(1)
      .map((row, i) => `${new Date(Date.UTC(2026, 2, 2, 8, 0, 15 * i)).toISOString()},${row.split(",")[1]}`);
    const files = [rows.slice(30), ["2026-03-02T07:00:00Z,3", ...rows.slice(0, 30)]].map((part, i) =>
      write(`part${i}.csv`, ["time,DO", ...part].join("\n")),
    );
    const flags = [
      "--from",
      "2026-03-02T08:00",
      "--days",
      "0.01",
      "--warm-up",
      "1min",
      "--changes",
      "1min",
      "--starts",
      "1",
    ];
    const [{ models }] = await fitsOf(plant, ...files, "--estimate", "Y_H,mu_max_H", ...flags);
    expect(models[0].signals).toMatchObject([
      { sensor: "DO", n: 54 },
      { sensor: "change of DO", n: 50 },
    ]);
    expect(estimatesOf(models[0]).mu_max_H.value).toBeCloseTo(8, 1);
  });

  it.each([
    [
      "estimate: [Y_h]",
      /experiment.yaml:4:\d+: estimate.Y_h: "Y_h" cannot be estimated with single-monod. Did you mean Y_H\?/,
    ],
    ["estimate:\n  mu_max_H: { start: 4 }", /:5:15: estimate.mu_max_H.start: "4" needs a unit/],
    ["estimate:\n  Y_H: { bounds: [0.1, 0.8] }", /bounds: reach beyond what the model allows, 0.2 to 0.95/],
    ["estimate:\n  Y_H: { start: 0.5, bounds: [0.6, 0.8] }", /start: is outside the bounds/],
    ["estimate: [vessel.S_N(0)]", /needs a first guess/],
    ["estimate: [vessel.kLa, vessel.diffusers]", /is the same as vessel.kLa/],
    ["estimate: [Y_H]\nsignals: [pH]", /:5:\d+: signals.pH: "pH" is no measuring sensor/],
    ["estimate: [Y_H]\nruns: [{ initial: { vessel.SS: 1 mg/l } }]", /Did you mean vessel.S_S\?/],
    ["estimate: [Y_H]\nruns: [{ from: 2 h }]", /runs\[1\].from: is after the last reading/],
    ["estimate: [Y_H]\nruns: [{ from: 2026-03-02 }]", /has no dates/],
    ["estimate: [Y_H]\nruns: [{ file: other.csv }]", /is not among the files/],
    ["estimate: [Y_H, K_mH]\nruns: [{ to: 20 s }]", /2 readings cannot give 2 unknowns/],
    ["estimate: [Y_H]\nmodels: [{ model: haldan }]", /models\[1\].model: .* Did you mean haldane\?/],
    ["estimat: [Y_H]", /Did you mean estimate\?/],
    ["", /nothing is to be estimated/],
  ])("is refused with the place and the cause: %j", async (text, message) => {
    await expect(runFit(experiment(text), large)).rejects.toThrow(message);
  });
});

it("prints results, tells its progress apart from them, and writes a page in which names stay text", async () => {
  const name = '<img src=x onerror="alert(1)">';
  const file = experiment(
    `name: '${name}'\nestimate: [Y_H, mu_max_H, X_H]\nmodels: [{ name: '${name}' }]\nruns: [{ name: '${name}' }]`,
  );
  const { status, stdout, stderr } = await sludgetwin("fit", file, large, "--html", path("fit.html"));
  expect(status).toBe(0);
  expect(stdout).toMatch(/Y_H +0\.7[12]\d* .* yes\n/);
  expect(stdout).toContain("The data cannot separate mu_max_H, X_H. It fixes mu_max_H × X_H to within");
  expect(stderr).toContain("start 1 of 1");
  const page = read(path("fit.html"));
  expect(page).toContain("&#60;img src=x");
  expect(page).not.toMatch(/<img|<script|https?:|NaN|undefined/);
  expect(page.match(/<figure>/g)).toHaveLength(3);
});

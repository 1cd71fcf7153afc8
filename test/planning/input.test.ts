import { readFileSync } from "node:fs";
import { Command } from "commander";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { addPlan } from "../../src/cli/plan.ts";
import { acclimatisationReport } from "../../src/dashboards/plan-report/acclimatisation.ts";
import { pageOf } from "../../src/dashboards/plan-report/page.ts";
import { InputError } from "../../src/plant/input-error.ts";
import { readPrice } from "../../src/plant/prices.ts";
import { parseSchedule } from "../../src/plant/schedule.ts";
import { projectPath, scratchFolder, sludgetwin } from "../support/cli.ts";
import { EXAMPLE, edited, load, planFor } from "./plants.ts";

const { path, write } = scratchFolder();

/** Runs the command in this process, for its refusals. */
function command(...words) {
  const program = new Command().exitOverride();
  addPlan(program);
  return program.parseAsync(["plan", ...words], { from: "user" });
}

describe("a schedule's text", () => {
  it.each([
    ["0.2,0.3, 0", [0.2, 0.3, 0]],
    ["[0.2,1e-1]", [0.2, 0.1]],
    ["2 times [0.6 (1 day) + 0.05 (2 days)] + 0.6 (1 day)", [0.6, 0.05, 0.05, 0.6, 0.05, 0.05, 0.6]],
    ["2 x [1; 2×.5]", [1, 0.5, 0.5, 1, 0.5, 0.5]],
  ])("reads %s", (text, doses) => expect(parseSchedule(text)).toEqual(doses));

  it.each([
    ["0,6 + 0,05", /ambiguous/],
    ["500", /500 mg\/l is 0.5/],
    ["0.2 + -0.1", /from "-0.1" on/],
    ["3 x [0.2", /to its end/],
    ["", /to its end/],
    ["300 x [300 x [300 x [1]]]", /1 to 365 d/],
    ["0.1 (99999999999 d)", /1 to 365 d/],
    ["[".repeat(10_000), /cannot be read/],
  ])("refuses bad text, case %#", (text, message) => expect(() => parseSchedule(text)).toThrow(message));

  it("gives doses or an InputError, whatever it is", () => {
    const pieces = fc.array(fc.constantFrom("0.5", "3", " x ", "[", "]", "+", ", ", "(2 d)", "e", " "));
    const property = fc.property(pieces, (parts) => {
      let doses: number[];
      try {
        doses = parseSchedule(parts.join(""));
      } catch (error) {
        return error instanceof InputError;
      }
      return doses.length > 0 && doses.every((dose) => dose >= 0 && dose <= 20);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});

it("reads prices as they are quoted", () => {
  expect(readPrice("sludge", "300 €/t")).toEqual({ value: 3e-4, currency: "EUR" });
  expect(readPrice("energy", "$120/MWh")).toEqual({ value: 0.12, currency: "$" });
  expect(() => readPrice("energy", "1 EUR/kg")).toThrow("Choose from: kWh, MWh.");
  expect(() => readPrice("tank", "1,200 EUR/m3")).toThrow("is not a price");
});

it.each([
  [
    { "planning.acclimatisation.deadline": "36 h" },
    /:\d+:5: planning.acclimatisation.deadline: .* whole number of days/,
  ],
  [{ "planning.acclimatisation.limits.discharged": "procedure-8" }, /limits.discharged: .* Did you mean procedure-1/],
  [{ "planning.acclimatisation.parameters": { e: "1" } }, /planning.acclimatisation.parameters.e: "e" is no parameter/],
  [{ "planning.acclimatisation.schedules": { "procedure-7": "1" } }, /is taken/],
  [{ "planning.cost.prices.tank": "400 USD/m3" }, /planning.cost.prices: The prices are in EUR and USD/],
  [
    { "planning.acclimatisation.minimise": "cost", "planning.cost.prices.energy": undefined },
    /No price is given for energy/,
  ],
  [{ "parameters.K_S1_acc_max": "600 mg/l" }, /Keep K_S1_acc_max below K_S1_0/],
  [{ cycle: undefined }, /a closed batch cannot be fed daily/],
  [{ "cycle.phases": [{ phase: "react", for: "2 d" }] }, /a cycle must last from 1 to 24 h/],
])("names the fault in a plant file, case %#", (changes, message) => expect(() => planFor(changes)).toThrow(message));

it("plans for a twin's own plant file, with the constants of its planning section", () => {
  const planning = { acclimatisation: { parameters: { K_I_acc_max: "100 mg/l" } } };
  const { model } = load(
    edited({ planning, "parameters.k_h": "9e-3 1/min" }, projectPath("examples/textile/plant.yaml")),
  );
  expect([model.values.get("K_I_acc_max"), model.values.get("k_h")]).toEqual([100, expect.closeTo(9e-3 * 1440)]);
});

it("scales the paper's loads with the solids, and not the plant's own schedules", () => {
  const { baselines } = planFor(
    { "planning.acclimatisation": { solids: "2 kg/m3", schedules: { ours: "0.1 (3 d)" } } },
    [1],
  );
  expect(baselines.slice(6).map(({ name, surfactant }) => [name, surfactant])).toEqual([
    ["procedure-7", 16_200],
    ["ours", 300],
  ]);
});

it("keeps a message's text as text in the page", () => {
  const report = acclimatisationReport(planFor({}, [100]));
  expect(pageOf({ ...report, cautions: ["<script>"] })).toContain("&#60;script&#62;");
});

describe("the command", () => {
  it("evaluates a given schedule as CSV, and names the limit that it breaks", async () => {
    const flags = ["--schedule", "0.5 (2 d), 0.1", "--max-dose", "400mg/l", "--csv"];
    const { stdout, stderr } = await sludgetwin("plan", "acclimatisation", EXAMPLE, ...flags);
    const [head, ...rows] = stdout.trim().split("\n");
    expect(head).toBe("day,dose_kg_m3,dose_kg,K_S1,K_I,biomass,effluent_COD");
    expect(rows.map((row) => row.split(",").slice(0, 3).join())).toEqual(["1,0.5,250", "2,0.5,250", "3,0.1,50"]);
    expect(stderr).toBe("It breaks these limits: a daily dose of at most 0.4 kg COD/m3.\n");
  });

  it.each([
    [["acclimatisation", projectPath("examples/bsm1/plant.yaml")], /asm1 has no S1/],
    [["cost", projectPath("examples/textile/plant.yaml"), "--price", "energy=1EUR/kWh"], /for surfactant, sludge, /],
    [["calibration", EXAMPLE], /has no respirometer/],
    [["acclimatisation", EXAMPLE, "--deadline", "400d"], /^--deadline: .* from 1 to 365/],
    [["acclimatisation", EXAMPLE, "--schedule", "ours"], /^--schedule: "ours" is neither/],
    [["acclimatisation", EXAMPLE, "--max-discharged", "3"], /^--max-discharged: "3" needs a unit/],
    [["acclimatisation", EXAMPLE, "--price", "sluge=1EUR/kg"], /Did you mean sludge/],
    [["acclimatisation", EXAMPLE, "--new-surfactant"], /applies to a twin's sludge/],
    [["acclimatisation", EXAMPLE, "--data", path("nowhere")], /holds no stored readings/],
    [["acclimatisation", EXAMPLE, "--html", path("nowhere/plan.html")], /cannot be written/],
  ])("refuses bad input, case %#", async (words, message) => {
    await expect(command(...words)).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringMatching(message),
    });
  });

  it("does not write its page over the plant file", async () => {
    const plant = write("plant.yaml", edited({}));
    await expect(command("cost", plant, "--html", plant)).rejects.toThrow("would overwrite");
    expect(readFileSync(plant, "utf8")).toBe(edited({}));
  });
});

import { expect, it } from "vitest";
import { projectPath, sludgetwin } from "../support/cli.ts";
import { describeWithShared, sharedPath } from "../support/shared.ts";
import {
  atStart,
  errorInRange,
  example,
  exampleSettings,
  MINUTES,
  parseCsv,
  plantWith,
  readCsv,
  relativeError,
  run,
} from "./runs.ts";

const inTank = (tank) => (name) => `${tank}.${name}`;
const titrimetric = (name) => ({ S_S1: "vessel.S_S", S_S2: "chamber.S_S" })[name] ?? name;

describeWithShared("batch experiments against an independent solver", () => {
  it.each([
    ["single-monod", "respirometry/single-monod", inTank("vessel")],
    ["double-monod", "respirometry/double-monod", inTank("vessel")],
    ["titrimetric-acetate", "titrimetry/acetate", titrimetric],
    ["titrimetric-dextrose", "titrimetry/dextrose", titrimetric],
    ...[1, 2, 4, 5].map((n) => [`surfactant-assay-${n}`, `surfactant/assay-${n}`, inTank("reactor")]),
  ])("meets %s within 1e-4 of each column's range", (file, plant, signal) => {
    const { t_min, ...expected } = readCsv(sharedPath(`reference/${file}.csv`));
    const names = Object.keys(expected);
    const actual = run(example(plant), names.map(signal), t_min.at(-1) * MINUTES, t_min[1] * MINUTES, {
      tolerance: 1e-8,
    });
    expect(actual.t).toHaveLength(t_min.length);
    for (const name of names) expect(errorInRange(actual[signal(name)], expected[name]), name).toBeLessThan(1e-4);
  });
});

describeWithShared("the benchmark plant", () => {
  it.each([
    ["a tight tolerance", ["--tolerance", "1e-6"], 1e-4],
    ["the default tolerance", [], 5e-3],
  ])("meets 14 dry days at %s", async (_, flags, limit) => {
    const { t_d, ...expected } = readCsv(sharedPath("reference/bsm1-dry.csv"));
    const { stdout, stderr } = await sludgetwin(
      ...["simulate", projectPath("examples/bsm1/benchmark.yaml"), "--for", "14d", "--every", "15min", ...flags],
      ...["--inputs", sharedPath("data/bsm1/influent-dry.csv")],
    );
    const actual = parseCsv(stdout);
    expect(stderr).toContain("repeats from its start every 14 d");
    expect(actual.t_d).toHaveLength(t_d.length + 1);
    for (const name of Object.keys(expected))
      expect(errorInRange(actual[name], expected[name]), name).toBeLessThan(limit);
  });

  it("starts from the published steady state, to 1e-4", () => {
    const { unit, Q: _, ...table } = readCsv(sharedPath("data/bsm1/steady-state.csv"));
    const expected = Object.entries(table).flatMap(([name, values]) =>
      values.map((value, i) => [`${unit[i].replace("reactor", "tank")}.${name}`, value]),
    );
    const actual = atStart(
      example("bsm1/benchmark"),
      expected.map(([name]) => name),
    );
    expect(expected).toHaveLength(6 * 14);
    for (const [name, value] of expected) expect(relativeError(actual[name], value), name).toBeLessThan(1e-4);
  });

  it("follows the benchmark's own code for 50 days from an arbitrary start, to 2 %", () => {
    const matlab = readCsv(sharedPath("data/bsm1/matlab-50-days.csv"));
    const components = [...example("bsm1/benchmark").process.components.keys()];
    const tanks = ["Anoxic 1", "Anoxic 2", "Aerobic 1", "Aerobic 2", "Aerobic 3"];
    const layers = Array.from({ length: 10 }, (_, j) => j + 1);
    const first = (column, name) => `${matlab[column][0]} ${name === "S_ALK" ? "mol/m3" : "mg/l"}`;

    const settings = exampleSettings("bsm1/benchmark");
    for (const [i, tank] of settings.tanks.entries())
      tank.initial = Object.fromEntries(components.map((name) => [name, first(`${tanks[i]}:${name}`, name)]));
    settings.settler.layers.initial = Object.fromEntries(
      ["TSS", ...components.filter((name) => name.startsWith("S_"))].map((name) => [
        name,
        layers.map((j) => first(`Clarifier:${name.replace("_", "")}${j}`, name)),
      ]),
    );

    const places = [
      ...tanks.map((tank, i) => [`tank${i + 1}`, tank]),
      ["effluent", "Effluent"],
      ["underflow", "Underflow"],
    ];
    const pairs = [
      ...places.flatMap(([ours, theirs]) =>
        [...components, "TSS"].map((name) => [`${ours}.${name}`, `${theirs}:${name}`]),
      ),
      ...layers.map((j) => [`settler.TSS_${j}`, `Clarifier:TSS${j}`]),
    ];
    const actual = run(
      plantWith(settings),
      pairs.map(([ours]) => ours),
      50,
      1,
      { tolerance: 1e-5 },
    );
    for (const [ours, theirs] of pairs) {
      const errors = matlab[theirs].map((value, day) => relativeError(actual[ours][day], value));
      expect(Math.max(...errors), ours).toBeLessThan(0.02);
    }
  });
});

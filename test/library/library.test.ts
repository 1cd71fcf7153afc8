import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { from, lastValueFrom, of, toArray } from "rxjs";
import { fitPlant, InputError, loadPlant, parsePlant, simulatePlant, twin } from "sludgetwin";
import { describe, expect, it } from "vitest";
import { HOUR, MINUTE } from "../../src/plant/time.ts";
import { projectPath, scratchFolder, sludgetwin } from "../support/cli.ts";

const scratch = scratchFolder();
const PATH = projectPath("examples/tutorial/plant.yaml");
const TEXT = readFileSync(PATH, "utf8");
const START = Date.UTC(2026, 2, 16);
const plant = loadPlant(PATH);

const flows = Array.from({ length: 49 }, (_, i) => ({
  sensor: "FT101",
  time: START + i * 10 * MINUTE,
  value: Math.round(500 + 150 * Math.sin(i / 6)),
}));
/** Eight hours of a plant whose nitrifiers are faster than its file says. */
const readings = [
  ...simulatePlant(parsePlant(`${TEXT}parameters: { mu_max_A: 0.6 1/d }`), {
    for: "8 h",
    every: "10 min",
    inputs: flows,
    columns: ["AT201", "AT202", "AT203"],
  }).rows,
].flatMap(({ time, values }, i) => [
  flows[i],
  ...Object.entries(values).map(([sensor, value]) => ({ sensor, time, value: +value.toFixed(3) })),
]);

const asFile = (name, all) =>
  scratch.write(
    name,
    `time,sensor,value\n${all.map(({ sensor, time, value }) => `${new Date(time).toISOString()},${sensor},${value}`).join("\n")}`,
  );
const eventsOf = (entries, options = undefined) => lastValueFrom(from(entries).pipe(twin(plant, options), toArray()));

function expectRefusal(act, message) {
  expect(act).toThrow(InputError);
  expect(act).toThrow(message);
}

describe("a plant", () => {
  it("is the same from a path, a URL and text, and shows only its name, zone and sensors", () => {
    expect(Object.keys(plant)).toEqual(["name", "timezone", "sensors"]);
    expect(plant.sensors[2]).toEqual({ name: "AT202", unit: "mg/l", measures: "aerobic.S_NH" });
    expect(loadPlant(pathToFileURL(PATH))).toEqual(plant);
    expect(parsePlant(`\ufeff${TEXT}`)).toEqual(plant);
  });

  it("finds a model file beside the path that its text is given", () => {
    scratch.write("own.yaml", readFileSync(projectPath("models/asm1.yaml")));
    const text = TEXT.replace("model: asm1", "model: own.yaml");
    expect(parsePlant(text, scratch.path("plant.yaml")).name).toBe("riverside");
    expectRefusal(() => parsePlant(text), /^plant\.yaml:4:.*own\.yaml: no such file/);
  });

  it.each([
    [() => loadPlant("none.yaml"), "none.yaml: no such file"],
    [() => loadPlant(undefined), "must be a string or a file: URL"],
    [() => parsePlant(Buffer.from(TEXT)), "as a string"],
    [() => parsePlant("#".repeat(300_000)), "limit of 256 KiB"],
    [() => parsePlant(TEXT.replace("aerobic.S_O", "aerobic.S_OO"), "works.yaml"), /^works\.yaml:21:.*S_OO/],
    [() => twin({ ...plant }), "not a copy"],
  ])("is refused with its cause: %#", expectRefusal);
});

describe("a simulation", () => {
  it("gives the command's numbers, with inputs in any order that repeat when they run out", async () => {
    const warnings = [];
    const { columns, rows } = simulatePlant(plant, {
      for: "1 d",
      every: "6 h",
      inputs: [...flows.toReversed(), { ...flows[3], value: 9000, quality: "bad" }],
      columns: ["effluent.S_NH", "influent.flow"],
      onWarning: (message) => warnings.push(message),
    });
    const names = columns.map(({ name }) => name);
    const flags = ["--for", "1d", "--every", "6h", "--columns", names.join()];
    const { stdout } = await sludgetwin("simulate", PATH, "--inputs", asFile("flows.csv", flows), ...flags);
    const lines = [...rows].map(({ time, values }) =>
      [(time - START) / (24 * HOUR), ...names.map((name) => +values[name].toPrecision(8))].join(),
    );
    expect(lines).toEqual(stdout.trim().split("\n").slice(1));
    expect(columns.map(({ unit }) => unit)).toEqual(["mg N/l", "m3/d"]);
    expect(warnings).toEqual([expect.stringContaining("repeat")]);
  });

  it("gives a sensor's column in that sensor's unit", () => {
    const grams = parsePlant(TEXT.replace("AT202: { unit: mg/l", "AT202: { unit: g/l"));
    const { columns, rows } = simulatePlant(grams, { for: "1 h", every: "1 h", columns: ["AT202", "aerobic.S_NH"] });
    const [{ time, values }] = rows;
    expect([time, columns[0].unit]).toEqual([0, "g/l"]);
    expect(1000 * values.AT202).toBeCloseTo(values["aerobic.S_NH"], 6);
  });

  it.each([
    [{ for: 14 }, 'for: must be text with a unit, like "15 min"'],
    [{ every: undefined }, "every: must be text with a unit"],
    [{ every: "0 s" }, "every: "],
    [{ for: "40000 d" }, "36500 d"],
    [{ colums: ["effluent.S_NH"] }, "Did you mean columns?"],
    [{ columns: [] }, "columns: name at least one"],
    [{ columns: ["effluent.S_NHH"] }, "S_NH"],
    [{ tolerance: 1 }, "tolerance: must lie between"],
    [{ inputs: of(flows[0]) }, "must be an array"],
    [{ inputs: [] }, "no usable reading of FT101"],
    [{ for: "36500 d", inputs: [flows[0], { ...flows[0], time: START + 1 }] }, "limit of 10000000 readings"],
  ])("refuses bad options: %#", (options, message) => {
    expectRefusal(() => simulatePlant(plant, { for: "1 d", every: "1 h", ...options }), message);
  });
});

describe("a fit", () => {
  it("finds what was simulated, and agrees with the command in its defaults", async () => {
    const progress = [];
    const { converged, parameters, signals } = fitPlant(plant, readings, { onProgress: (line) => progress.push(line) });
    expect(converged).toBe(true);
    expect(parameters).toMatchObject([{ name: "mu_max_A", unit: "1/d", value: expect.closeTo(0.6, 1) }]);

    const { stdout } = await sludgetwin("fit", PATH, asFile("fit.csv", readings), "--json");
    const { starts, fits } = JSON.parse(stdout);
    expect(fits[0].models[0]).toMatchObject({ parameters, signals });
    expect(progress).toHaveLength(starts);
  });

  it.each([
    [{ estimate: ["mu_max_AA"] }, /^estimate: .*Did you mean mu_max_A\?/],
    [{ estimate: "mu_max_A" }, "estimate: must be an array"],
    [{ signals: ["FT101"] }, /^signals: .*no measuring sensor/],
    [{ warmUp: "2 d" }, "no readings"],
    [{ starts: 0 }, "starts: must be a whole number from 1 to 1000"],
    [{ prior: -1 }, "prior: must be a number above zero"],
    [{ loss: "huber" }, "loss: must be squares or robust"],
  ])("refuses bad options: %#", (options, message) => {
    expectRefusal(() => fitPlant(plant, readings, options), message);
  });
});

describe("the twin", () => {
  const early = readings.filter(({ time }) => time <= START + 2 * HOUR);

  it("gives the events of replay, across a gap and to the last step, afresh for each subscription", async () => {
    const gapped = readings.filter(({ time }) => time <= START + 2 * HOUR || time >= START + 5 * HOUR);
    const { stdout } = await sludgetwin("replay", PATH, asFile("gapped.csv", gapped), "--json");
    const lines = from(gapped).pipe(twin(plant), toArray());
    for (let pass = 0; pass < 2; pass++)
      expect((await lastValueFrom(lines)).map((event) => JSON.stringify(event))).toEqual(stdout.trim().split("\n"));
  });

  it("sees silence by ticks", async () => {
    const isAlert = ({ type }) => type === "alert";
    expect((await eventsOf(early)).filter(isAlert)).toEqual([]);
    const [alert] = (await eventsOf([...early, { tick: START + 6 * HOUR }])).filter(isAlert);
    expect(alert).toMatchObject({ kind: "sensor", state: "firing" });
  });

  it("is not carried off by one sensor whose clock is ahead", async () => {
    const ahead = { ...early[20], time: START + 1000 * HOUR };
    expect(await eventsOf(early.toSpliced(21, 0, ahead))).toEqual(await eventsOf(early));
  });

  it("ends without events where there were no readings", async () => {
    expect(await eventsOf([])).toEqual([]);
  });

  const BAD = [
    [null, "must be an object"],
    [{ ...flows[0], sensor: "FT10" }, "Did you mean FT101?"],
    [{ ...flows[0], time: "2026-03-16" }, "Give milliseconds since 1970"],
    [{ ...flows[0], time: START * 1000 }, "Give milliseconds since 1970"],
    [{ ...flows[0], value: Number.NaN }, "has the value NaN"],
    [{ ...flows[0], value: "5" }, 'has the value "5"'],
    [{ ...flows[0], quality: 192 }, "has the quality 192"],
    [{ tick: Number.POSITIVE_INFINITY }, "A tick has the time Infinity"],
  ];

  it.each(BAD)("ends on a bad reading: %#", async (given, message) => {
    const error = await eventsOf([given]).catch((error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(message);
  });

  it("goes on past bad readings where someone is told of them", async () => {
    const [bad, refused] = [BAD.map(([given]) => given), []];
    const events = await eventsOf(early.toSpliced(21, 0, ...bad), { onRefused: (_, given) => refused.push(given) });
    expect(refused).toEqual(bad);
    expect(events).toEqual(await eventsOf(early));
  });
});

import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { buildFlowsheet } from "../../src/model/flowsheet/flowsheet.ts";
import { PlantModel } from "../../src/model/plant-model.ts";
import { InputError } from "../../src/plant/input-error.ts";
import { parsePlant, readPlant } from "../../src/plant/plant.ts";
import { YamlFile } from "../../src/plant/yaml-file.ts";
import { scratchFolder } from "../support/cli.ts";

const PLANT = `name: works
tanks:
  - { name: anoxic, volume: 1000 m3 }
  - { name: aerobic, volume: 2700 m3, aeration: { airflow: air } }
recycles: [{ from: aerobic, to: anoxic, flow: 2300 m3/h }]
settler: { return: 770 m3/h, waste: 16 m3/h }
influent: { flow: flow, COD: 380 mg/l, TKN: 50 mg/l }
sensors:
  flow: { unit: m3/h }
  air: { unit: m3/h }
  nh4: { measures: aerobic.S_NH, unit: mg/l, range: [0, 20] }
`;
const BATCH = "name: sbr\ntanks: [{ name: a, volume: 1 m3 }]\n";

const { write, path } = scratchFolder();
const parse = (text) => parsePlant(new YamlFile("p.yaml", text));
const changed = (from, to) => PLANT.replace(from, to);

function refusal(text) {
  try {
    buildFlowsheet(new PlantModel(parse(text)));
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error.message;
  }
  return "accepted";
}

describe("a plant file", () => {
  it("is read into internal units, with sensors by name", () => {
    expect(refusal(PLANT)).toBe("accepted");
    expect(parse(PLANT)).toMatchObject({
      model: "asm1",
      timezone: "UTC",
      settler: { return: 18480, waste: 384 },
      influent: { flow: "flow" },
    });
  });

  it("keeps a sensor's numbers in the sensor's unit", () => {
    const sensor = "  t: { unit: °F, range: [0 °C, 100], noise: 1 °C + 2 %, typical: 10 °C, every: 6 h }\n";
    const { range, noise, typical, every, topic } = parse(PLANT + sensor).sensors.get("t");
    const numbers = [...range, noise.absolute, noise.relative, typical, every];
    expect(numbers.map((number) => +number.toFixed(9))).toEqual([32, 100, 1.8, 0.02, 50, 0.25]);
    expect(topic).toBe("sludgetwin/works/t");
  });

  it.each(["UTC", "GMT", "Europe/London", "Japan"])("takes the time zone %s", (zone) => {
    expect(parse(`${PLANT}timezone: ${zone}\n`).timezone).toBe(zone);
  });

  it("keeps a tag that looks like a number", () => {
    expect(parse(PLANT.replaceAll(/\bair\b/g, "0101")).tanks[1].aeration.airflow).toBe("0101");
  });

  it.each([
    ["UTF-8 with a mark and CRLF", (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
    ["lines that end in CR", (text) => text.replaceAll("\n", "\r")],
    ["a web page, with no-break spaces", (text) => text.replaceAll(" ", "\u00a0")],
    ["a Markdown fence", (text) => `\`\`\`yaml\n${text}\`\`\`\n`],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
    ["Windows-1252", (text) => Buffer.from(text, "latin1")],
  ])("is read from %s", (_, encode) => {
    expect(readPlant(write("saved.yaml", encode(`${PLANT}temperature: 12 °C\n`))).temperature).toBe(12);
  });

  it("is refused in a code page that would be misread, unless only its comments would be", () => {
    const cyrillic = (line) => write("cyrillic.yaml", iconv.encode(PLANT + line, "windows-1251"));
    expect(() => readPlant(cyrillic("  расход: { unit: m3/h }"))).toThrow(/cyrillic.yaml:12:1: .* Save it as UTF-8/);
    expect(readPlant(cyrillic("# расход")).name).toBe("works");
  });

  it.each(["export.csv", "export.txt"])("is told from data such as %s in its place", (name) => {
    expect(() => readPlant(write(name, "time,nh4\n2026-03-02 08:00,1\n"))).toThrow("The plant file comes first");
  });

  it("is named when it is not there", () => {
    expect(() => readPlant(path("absent.yaml"))).toThrow("absent.yaml: no such file.");
    expect(() => readPlant(path(""))).toThrow("a folder, not a file.");
  });
});

describe("an error gives file, line and column", () => {
  it.each(
    [
      [changed("1000 m3", "1000"), 'p.yaml:3:21: tanks[1].volume: "1000" needs a unit'],
      [changed("1000 m3", "0 m3"), 'p.yaml:3:21: tanks[1].volume: "0 m3" must be more than zero.'],
      [
        changed("volume: 1000", "volme: 1000"),
        'p.yaml:3:21: tanks[1].volme: "volme" is not a setting here. Did you mean volume?',
      ],
      [changed(", volume: 1000 m3", ""), "p.yaml:3:5: tanks[1].volume: is missing."],
      [changed("name: anoxic", "name: aerobic"), 'p.yaml:4:7: tanks[2].name: "aerobic" is taken.'],
      [changed("name: anoxic", "name: effluent"), 'p.yaml:3:7: tanks[1].name: "effluent" is taken.'],
      [
        changed("airflow: air", "airflow: aire"),
        'p.yaml:4:51: tanks[2].aeration.airflow: "aire" is not listed under sensors. Did you mean air?',
      ],
      [changed("airflow: air", "airflow: nh4"), 'p.yaml:4:51: tanks[2].aeration.airflow: the sensor "nh4" is in mg/l'],
      [changed("airflow: air", "airflow: air, kLa: 9 1/d"), "p.yaml:4:39: tanks[2].aeration: give exactly one of"],
      [changed("airflow: air", "airflow: air, control: { oxygen: 2 mg/l }"), "control needs a constant kLa"],
      [changed("1000 m3", "1000 m3, feed: 60 %"), "p.yaml:2:1: tanks: the tanks' shares of the feed add up to 60 %."],
      [
        changed("1000 m3", "1000 m3, initial: { S_N4: 1 mg/l }"),
        'p.yaml:3:49: tanks[1].initial.S_N4: "S_N4" is no component of asm1.',
      ],
      [
        changed("to: anoxic", "to: anoxik"),
        'p.yaml:5:29: recycles[1].to: there is no tank "anoxik". Did you mean anoxic?',
      ],
      [changed("aerobic, to: anoxic", "anoxic, to: aerobic"), "p.yaml:5:12: recycles[1]: a recycle must lead back"],
      [changed(", waste: 16 m3/h", ""), "p.yaml:6:1: settler: give exactly one of waste and sludgeAge."],
      [changed("return: 770 m3/h, ", ""), "p.yaml:6:1: settler: add the flow of return sludge"],
      [changed(", TKN: 50 mg/l", ""), "p.yaml:7:1: influent: COD needs nitrogen beside it."],
      [changed("COD:", "BOD5:"), "The model takes COD, not BOD."],
      [changed("TKN:", "NH4-N:"), '"NH4-N" is unknown. Did you mean S_NH?'],
      [changed("TKN: 50", "TSS: 200 mg/l, TKN: 50"), "works the solids out from the COD"],
      [changed("aerobic.S_NH", "aerobic.NH4"), '"aerobic.NH4". Did you mean aerobic.S_NH?'],
      [changed("aerobic.S_NH", "aerobic.DO"), '"aerobic.DO". Did you mean aerobic.S_O?'],
      [`${PLANT}limits: { effluent.BOD: 20 mg/l }\n`, "The model has no BOD."],
      [`${BATCH}limits: { effluent.NH4: 4 mg/l }\n`, "no effluent. Use the tank's name, as in a.S_NH."],
      [changed("1000 m3", "1.2 MG"), "a million gallons is Mgal."],
      [changed("flow: { unit: m3/h }", "flow: { unit: MG/d }"), "is needed here. MG reads as milligrams"],
      [changed("1000 m3", "1,200,000 gal"), 'p.yaml:3:29: "1,200,000 gal" is ambiguous.'],
      [changed("16 m3/h", "1,6 m3/h"), '"1,6 m3/h" is ambiguous.'],
      [changed("airflow: air", "airflow: air, control: { oxygen: 2 mg/l }"), "so remove control."],
      [changed("COD:", "BOD:"), 'p.yaml:7:25: influent.BOD: "BOD" is unknown.'],
      [
        changed("TKN: 50 mg/l", "TKN: 50 mg/l, fractions: { S_S: 0.7, X_S: 0.6 }"),
        "influent.fractions: add up to 130 %",
      ],
      [
        changed("aerobic.S_NH", "aerobic.S_NH4"),
        'p.yaml:11:10: sensors.nh4.measures: the plant has no quantity "aerobic.S_NH4". Did you mean aerobic.S_NH?',
      ],
      [
        changed("unit: mg/l", "unit: m3/h"),
        "p.yaml:11:34: sensors.nh4.unit: aerobic.S_NH is measured in a unit like mg N/l",
      ],
      [changed("[0, 20]", "[20, 0]"), "p.yaml:11:46: sensors.nh4.range: must be [lowest, highest], the lowest first."],
      [
        changed("range: [0, 20]", "topic: sludgetwin/works/air"),
        'p.yaml:11:46: sensors.nh4.topic: "air" has this topic already.',
      ],
      [`${PLANT}model: asm3\n`, 'p.yaml:12:1: model: "asm3" is neither a built-in model nor a .yaml file.'],
      [
        `${PLANT}parameters: { mu_max_A: 0.8 1/h }\n`,
        "p.yaml:12:15: parameters.mu_max_A: 0.8 1/h is outside what the model allows, 0 to 5 1/d.",
      ],
      [`${PLANT}parameterSet: winter\n`, 'p.yaml:12:1: parameterSet: "winter" is no parameter set of asm1.'],
      [`${PLANT}timezone: Brussels\n`, "p.yaml:12:1: timezone: is not a time zone."],
      [`${PLANT}timezone: BST\n`, "as in timezone: Europe/London."],
      [`${PLANT}timezone: est\n`, 'p.yaml:12:1: timezone: "est" is an abbreviation'],
      [`${PLANT}track: [mu_A]\n`, 'p.yaml:12:9: track[1]: "mu_A" cannot be tracked.'],
      [`${PLANT}limits: { outlet.S_NH: 4 mg/l }\n`, "p.yaml:12:11: limits.outlet.S_NH: the plant has no quantity"],
      [
        `${PLANT}toxicants: { Cd: { IC20: 9 ppm, IC50: 4 ppm } }\n`,
        "p.yaml:12:14: toxicants.Cd: IC20 must be less than IC50.",
      ],
      [`${PLANT}protection: { toBasin: 0.5 }\n`, "p.yaml:12:1: protection: add the basin's volume"],
      [`${PLANT}name: again\n`, "p.yaml:12:1: Map keys must be unique."],
      [
        `${PLANT}cycle: { exchange: 0.5, phases: [{ phase: react, for: 1 h }] }\n`,
        "p.yaml:12:1: cycle: a sequencing batch reactor is one tank",
      ],
      [
        `${BATCH}cycle: { exchange: 0.5, phases: [{ phase: mix, for: 1 h }, { phase: fill, for: 1 h }] }\n`,
        "p.yaml:3:60: cycle.phases[2]: a cycle starts with its one fill.",
      ],
      [
        changed("16 m3/h", "16 m3/s").replace("flow: flow", "flow: 770 m3/h"),
        "p.yaml:6:30: settler.waste: is more than the influent's flow.",
      ],
      [changed("airflow: air", "airflow: air, timer: { on: 0.1 s, off: 1 h }"), "on and off for at least 1 s."],
      [
        `${BATCH}cycle: { exchange: 0.5, phases: [{ phase: mix, for: 0.1 s }] }\n`,
        "cycle.phases[1].for: must be at least 1 s.",
      ],
      ["# to do\n", "p.yaml:1:1: the file holds no settings."],
    ].map(([text, message]) => [message, text]),
  )("%s", (message, text) => {
    expect(refusal(text)).toContain(message);
  });
});

describe("limits", () => {
  it("allow 50 tanks", () => {
    const tanks = (count) =>
      `name: p\ntanks:\n${Array.from({ length: count }, (_, i) => `  - { name: t${i}, volume: 1 m3 }\n`).join("")}`;
    expect(parse(tanks(50)).tanks).toHaveLength(50);
    expect(refusal(tanks(51))).toContain("at most 50 tanks");
  });

  it("stop a file at 256 KiB", () => {
    expect(() => readPlant(write("big.yaml", `${PLANT}#${"x".repeat(256 * 1024)}`))).toThrow("limit of 256 KiB");
  });

  it("stop brackets at a depth of 64", () => {
    expect(refusal(`name: ${"[".repeat(65)}${"]".repeat(65)}`)).toContain("limit of 64");
  });

  it("stop nesting without brackets", () => {
    expect(refusal(`name:\n  ${"- ".repeat(20_000)}x\n`)).toMatch(/^p\.yaml/);
  });

  it("stop aliases that multiply", () => {
    const levels = Array.from({ length: 9 }, (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(9)}]`);
    expect(refusal(["a0: &a0 [x]", ...levels].join("\n"))).toContain("alias count");
  });
});

import { describe, expect, it } from "vitest";
import { loadModel } from "../../src/model/process/load.ts";
import { InputError } from "../../src/plant/input-error.ts";
import { YamlFile } from "../../src/plant/yaml-file.ts";
import { scratchFolder } from "../support/cli.ts";
import { plantWith, run } from "./runs.ts";

const MODEL = `title: Decay
components:
  A: { unit: mg/l, COD: 1, N: 0.1, charge: 1, initial: 10 }
  B: { unit: mg/l, COD: 1, N: 0.1, charge: 1 }
parameters:
  k: { value: 2, unit: 1/h, bounds: [0, 9] }
processes:
  decay:
    rate: k * A
    stoichiometry: { A: -1, B: 1 }
`;

const { write } = scratchFolder();
const load = (text) => loadModel(new YamlFile("m.yaml", text));
const changed = (from, to) => MODEL.replace(from, () => to);
const numbered = (count, line) => Array.from({ length: count }, (_, i) => `  ${line(i)}\n`).join("");

function refusal(text) {
  try {
    load(text);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error.message;
  }
  return "accepted";
}

it("runs a user's model like a built-in one, in the units that it declares", () => {
  const plant = plantWith({ model: write("decay.yaml", MODEL), tanks: [{ name: "a", volume: "1 l" }] });
  expect(run(plant, ["a.B"], 1 / 24)["a.B"][1]).toBeCloseTo(10 * (1 - Math.exp(-2)), 5);
});

it("warns once of an output that is no number", () => {
  const model = write("ratio.yaml", `${MODEL}outputs:\n  ratio: { unit: "-", value: A / (B - B) }\n`);
  const warnings = [];
  run(plantWith({ model, tanks: [{ name: "a", volume: "1 l" }] }), ["a.ratio"], 0.1, 0.05, {
    warn: (text) => warnings.push(text),
  });
  expect(warnings).toEqual([expect.stringContaining("a.ratio is not a finite number at day 0")]);
});

describe("the balance check", () => {
  it.each([
    ["COD", "COD: 0.7, N: 0.1, charge: 1", "-0.3"],
    ["N", "COD: 1, N: 0.3, charge: 1", "0.2"],
    ["charge", "COD: 1, N: 0.1, charge: -1", "-2"],
  ])("names the process, and %s", (element, content, left) => {
    expect(refusal(changed("COD: 1, N: 0.1, charge: 1 }", `${content} }`))).toContain(
      `m.yaml:8:3: processes.decay: ${element} does not balance: ${left} is left`,
    );
  });

  it("allows a declared sink", () => {
    const model = load(`${changed("B: 1 }", "gas: 1 }")}sinks:\n  gas: { COD: 1, N: 0.1, charge: 1 }\n`);
    expect([...model.sinks.keys()]).toEqual(["gas"]);
  });

  it("sees through a balance that holds only at the default values", () => {
    const text = changed("B: 1 }", "B: Y }").replace(
      "parameters:\n",
      "$&  Y: { value: 1, unit: '-', bounds: [0, 2] }\n  Z: { value: 1, unit: '-', bounds: [0, 2] }\n",
    );
    expect(refusal(text)).toContain("COD does not balance");
  });
});

describe("an error gives file, line and column", () => {
  it.each(
    [
      [changed("k * A", "k * AA"), 'm.yaml:9:15: processes.decay.rate: "AA" is not defined.'],
      [changed("k * A", '"k * AA"'), "m.yaml:9:16: processes.decay.rate"],
      [changed("k * A", ">\n      k * AA"), "m.yaml:10:11: processes.decay.rate"],
      [changed("k * A", "k * monod(A)"), "m.yaml:9:15: processes.decay.rate: monod takes 2"],
      [changed("k * A", "k * monot(A, 1)"), '"monot" is not a function. Did you mean monod?'],
      [changed("k * A", "k % A"), "m.yaml:9:13: processes.decay.rate: % is no operator"],
      [changed("k * A", "k * (A"), "m.yaml:9:17: processes.decay.rate: Unclosed ("],
      [changed("k * A", "k A"), "Is an operator missing?"],
      [changed("k * A", "A / 0"), "m.yaml:8:3: processes.decay: its rate is not a finite number"],
      [changed("B: 1 }", "C: 1 }"), 'm.yaml:8:3: processes.decay: "C" is no component or sink.'],
      [changed("1/h", "1/week"), 'm.yaml:6:18: parameters.k.unit: "1/week" is not a known unit.'],
      [changed("value: 2", "value: 20"), "m.yaml:6:3: parameters.k: its value 20 lies outside its bounds."],
      [
        changed("rate:", "rates:"),
        'm.yaml:9:5: processes.decay.rates: "rates" is not a setting here. Did you mean rate?',
      ],
      [`${MODEL}definitions:\n  p: q\n  q: p\n`, "m.yaml:12:3: definitions.p: is defined by itself: p → q → p."],
      [`${MODEL}definitions:\n  k: 1\n`, "m.yaml:12:3: definitions.k: the name k is taken."],
      [`${MODEL}definitions:\n  t: 1\n`, "m.yaml:12:3: definitions.t: the name t is taken."],
      [`${MODEL}sets:\n  s: { K: 1 }\n`, "m.yaml:12:8: sets.s.K: is no parameter. Did you mean k?"],
      [`${MODEL}sets:\n  s: { k: 48 }\n`, "m.yaml:12:8: sets.s.k: 48 lies outside its bounds. Give it in 1/h."],
      [`${MODEL}roles: { oxygen: k }\n`, 'm.yaml:11:10: roles.oxygen: "k" cannot stand here.'],
      [`version: 2\n${MODEL}`, "m.yaml:1:1: version: must be 1."],
      [
        "title: x\nextends: asm2\n",
        'm.yaml:2:1: extends: "asm2" is neither a built-in model nor a .yaml file. Did you mean asm1?',
      ],
      [
        "title: x\nextends: asm1\nwithout: [amonification]\n",
        'm.yaml:3:11: without[1]: "amonification" is not inherited. Did you mean ammonification?',
      ],
      ["title: x\n", "a model needs at least one component."],
    ].map(([text, message]) => [message, text]),
  )("%s", (message, text) => {
    expect(refusal(text)).toContain(message);
  });
});

describe("a model that extends another", () => {
  const parent = write("parent.yaml", `${MODEL}sets:\n  fast: { k: 8 }\n`);
  const child = (text) => load(`title: Child\nextends: ${parent}\n${text}`);

  it("can define what was a parameter, and drop a process", () => {
    const model = child("without: [decay]\ndefinitions:\n  k: 3\n");
    expect([model.parameters.size, model.processes.size, model.sets.get("fast").size]).toEqual([0, 0, 0]);
  });

  it("adds to an inherited set of the same name", () => {
    const model = child("parameters:\n  j: { value: 1, unit: 1/d, bounds: [0, 9] }\nsets:\n  fast: { j: 5 }\n");
    expect(Object.fromEntries(model.sets.get("fast"))).toEqual({ k: 192, j: 5 });
  });
});

describe("limits", () => {
  it.each([
    ["components", 100, (i) => `C${i}: { unit: mg/l }`],
    ["sinks", 100, (i) => `C${i}: { COD: 1 }`],
    ["parameters", 300, (i) => `p${i}: { value: 1, unit: 1/d, bounds: [0, 2] }`],
    ["definitions", 300, (i) => `d${i}: 1`],
    ["outputs", 100, (i) => `o${i}: { unit: mg/l, value: 1 }`],
    ["processes", 200, (i) => `p${i}: { rate: 1, stoichiometry: {} }`],
  ])("allow no more %s than %i", (section, limit, line) => {
    const base = section === "components" ? "title: x\n" : "title: x\ncomponents: { A: { unit: mg/l } }\n";
    expect(refusal(`${base}${section}:\n${numbered(limit, line)}`)).toBe("accepted");
    expect(refusal(`${base}${section}:\n${numbered(limit + 1, line)}`)).toContain(`limit of ${limit} entries`);
  });

  it.each([
    ["2000 characters", changed("k * A", `A${" + A".repeat(500)}`)],
    ["32", changed("k * A", `${"(".repeat(33)}A${")".repeat(33)}`)],
    ["32", `${MODEL}definitions:\n${numbered(40, (i) => `d${i}: ${i < 39 ? `d${i + 1}` : 1}`)}`],
  ])("stop an expression at %s", (limit, text) => {
    expect(refusal(text)).toContain(`limit of ${limit}`);
  });

  it("take the longest chain of signs that fits", () => {
    expect(refusal(changed("k * A", `A * ${"-".repeat(1990)}k`))).toBe("accepted");
  });

  it("stop files that extend each other", () => {
    const path = write("circle.yaml", "title: x\nextends: circle.yaml\n");
    expect(() => loadModel(YamlFile.read(path))).toThrow("circle.yaml:2:1: extends: goes in a circle");
  });
});

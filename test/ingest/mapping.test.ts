import { readFileSync } from "node:fs";
import fc from "fast-check";
import { Packr } from "msgpackr";
import { describe, expect, it } from "vitest";
import { messagePackFault } from "../../src/ingest/message-pack-shape.ts";
import { Topics } from "../../src/ingest/topics.ts";
import { parsePlant } from "../../src/plant/plant.ts";
import { YamlFile } from "../../src/plant/yaml-file.ts";
import { projectPath } from "../support/cli.ts";
import { brief, decoder, plantOf, plantText } from "./decoder.ts";

const NOON = Date.UTC(2024, 1, 29, 12);
const TWO = "nh4: { unit: mg/l, mqtt: { tag: AT204.PV } }, do: { unit: mg/l }";
const one = (mqtt, unit = "mg/l") => {
  const decode = decoder(`x: { unit: ${unit}, topic: t, mqtt: { ${mqtt} } }`);
  return (sent) => decode("t", sent)[0];
};

describe("several tags in a message", () => {
  it("are found by their keys, dots and all, and may be absent", () => {
    const decode = decoder(TWO, "topic: plc, value: d.<tag>, time: ts, timeFormat: epoch-s");
    expect(decode("plc", { ts: NOON / 1000, d: { "AT204.PV": 1.5, do: "2", other: 9 } })).toEqual([
      { plant: "works", sensor: "nh4", time: NOON, value: 1.5, quality: "good" },
      { plant: "works", sensor: "do", time: NOON, value: 2, quality: "good" },
    ]);
    expect(brief(decode("plc", { ts: NOON / 1000, d: { do: 2 } }))).toEqual(["do=2"]);
    expect(brief(decode("plc", { ts: NOON / 1000, data: { do: 2 } }))).toEqual(["null: nothing at the path"]);
    expect(brief(decode("plc", { d: { do: 2 } }))).toEqual(["do: invalid time"]);
  });

  it("are found in a list of records, each with its own time and quality", () => {
    const decode = decoder(
      TWO,
      "topic: plc, records: values, name: id, value: v, time: t, timeFormat: epoch-ms, quality: q",
    );
    const values = [
      { id: "AT204.PV", v: 1, q: true, t: NOON },
      { id: "AT204.PV", v: 2, q: false, t: NOON + 1 },
      { id: "other", v: "text" },
      { id: "do", v: 3, q: true, t: NOON },
    ];
    expect(brief(decode("plc", { values }))).toEqual(["nh4=1", "nh4=2 bad", "do=3"]);
    expect(decode("plc", { values: [values[2]] })).toEqual([]);
    expect(brief(decode("plc", { values: Array(10_001).fill(values[3]) }))).toEqual(["null: oversized payload"]);
  });

  it("survive a neighbour that Python wrote as NaN", () => {
    const decode = decoder(TWO, "topic: plc, value: <tag>");
    expect(brief(decode("plc", '{"AT204.PV": NaN, "note": "NaN", "do": 2}'))).toEqual([
      "nh4: not a finite number",
      "do=2",
    ]);
  });

  it("may be for several plants", () => {
    const plants = ["a", "b"].map((name) =>
      plantOf(`x: { unit: "-", topic: all, mqtt: { value: ${name} } }`, "", name),
    );
    const found = new Topics(plants).decode({ topic: "all", payload: Buffer.from('{"a": 1, "b": 2}') });
    expect(found.map(({ plant, value }) => plant + value)).toEqual(["a1", "b2"]);
  });
});

it("follows indices, quoted keys and paths from the top, but not inherited keys", () => {
  expect(one(`value: 'a[1]["b.c"]'`)({ a: [0, { "b.c": 7 }] }).value).toBe(7);
  expect(one("records: r, time: $.t, timeFormat: epoch-ms")({ t: NOON, r: [{ value: 1 }] }).time).toBe(NOON);
  expect(one("records: $")([{ value: 4 }]).value).toBe(4);
  expect(one("value: constructor.length")({}).reason).toBe("nothing at the path");
});

it("puts the tag in the plant's topic, and leaves a plain sensor out", () => {
  const decode = decoder(`${TWO}, cod: { unit: mg/l, mqtt: plain }`, "topic: plc/<tag>, value: v");
  expect(decode.topics.filters()).toEqual(["plc/AT204.PV", "plc/do", "sludgetwin/works/#"]);
  expect(brief([...decode("plc/do", { v: 1 }), ...decode("sludgetwin/works/cod", "400")])).toEqual(["do=1", "cod=400"]);
});

it.each([
  ["scale: 0.1", "mg/l", 3, 0.3],
  ["scale: { from: [4, 20], to: [0, 50] }", "mg/l", 12, 25],
  ["scale: 0.5, offset: -40", "°C", 120, 20],
  ["unit: l/s", "m3/h", 100, 360],
  ["scale: 0.1, unit: °F", "°C", 680, 20],
  ["scale: -1, offset: 1", '"-"', true, 0],
])("converts with %s", (mqtt, unit, value, reading) => expect(one(mqtt, unit)({ value }).value).toBe(reading));

it.each([
  ["epoch-s", NOON / 1000 + 0.25, NOON + 250],
  ["epoch-us", NOON * 1000, NOON],
  ["epoch-ns", `${NOON}000000`, NOON],
  ["local", "2024-02-29 13:00:00", NOON],
  ["local", "2024-02-29T12:00:00Z", NOON],
  ["local", "2024-03-31T02:30:00", "invalid time"],
  ["epoch-s", NOON, "invalid time"],
  ["epoch-ms", NOON / 1000, "invalid time"],
  ["epoch-ms", 1e300, "invalid time"],
])("reads a time as %s: %s", (format, time, expected) => {
  const found = one(`timeFormat: ${format}`)({ time, value: 1 });
  expect(found.reason ?? found.time).toBe(expected);
});

it.each([
  ["opc-da", [192, 64, 0], ["good", "uncertain", "bad"]],
  ["opc-ua", [0, "0x40900000", 0x8000_0000 | 0], ["good", "uncertain", "bad"]],
  ["one-good", [1, 0, "Bad"], ["good", "bad", "bad"]],
  ["ignore", [0, null], ["good", "good"]],
])("reads quality codes as %s", (codes, sent, qualities) => {
  expect(sent.map((q) => one(`quality: q, qualityCodes: ${codes}`)({ value: 1, q }).quality)).toEqual(qualities);
});

it("takes a retained message only with a time, or from a sensor that reports on change", () => {
  const decode = decoder("a: { unit: mg/l, topic: a }, b: { unit: mg/l, topic: b, every: on-change }");
  const timed = { time: "2024-02-29T12:00Z", value: 2 };
  expect(brief([...decode("a", "1", true), ...decode("a", timed, true), ...decode("b", "3", true)])).toEqual([
    "a=2",
    "b=3",
  ]);
});

it("refuses JSON past the limits of nesting and size, and counts no bracket inside a string", () => {
  const read = one("value: v");
  const nested = (depth) =>
    `{"v": 1, "s": "\\"${"[".repeat(99)}", "n": ${"[".repeat(depth - 1)}${"]".repeat(depth - 1)}}`;
  expect([read(nested(32)).value, read(nested(33)).reason]).toEqual([1, "nested too deeply"]);
  expect(read('{"v": 1}'.padEnd(2 ** 20)).value).toBe(1);
  expect(read('{"v": 1}'.padEnd(2 ** 20 + 1)).reason).toBe("oversized payload");
  expect(read(`{"v": NaN, "s": "${'\\"'.repeat(500_000)}"}`).reason).toMatch(/finite|malformed/);
});

describe("MessagePack", () => {
  const packr = new Packr({ useRecords: false });
  const read = one("format: msgpack");

  it("carries a number, or a map with a time stamp", () => {
    expect(read(packr.pack(1.8)).value).toBe(1.8);
    expect(read(packr.pack({ time: new Date(NOON), value: 2 }))).toMatchObject({ time: NOON, value: 2 });
    const nanoseconds = packr.pack({ time: BigInt(NOON) * 1_000_000n, value: 2 });
    expect(one("format: msgpack, timeFormat: epoch-ns")(nanoseconds).time).toBe(NOON);
  });

  it("is refused with a false length, a private extension, more to follow, or deep nesting", () => {
    const records = new Packr({ useRecords: true }).pack({ value: 1 });
    const faulty = [Buffer.from("ddffffffff", "hex"), records, Buffer.from("1.8"), Buffer.alloc(0)];
    expect(faulty.map((bytes) => read(bytes).reason)).toEqual(faulty.map(() => "malformed payload"));
    expect(read(Buffer.alloc(4000, 0x91)).reason).toBe("nested too deeply");
  });

  it("is walked to its end, whatever it holds", () => {
    const anything = fc.array(fc.oneof(fc.jsonValue({ maxDepth: 4 }), fc.uint8Array(), fc.string({ size: "large" })));
    fc.assert(
      fc.property(anything, (value) => {
        const bytes = packr.pack(value);
        expect([messagePackFault(bytes, 32), messagePackFault(bytes.subarray(0, -1), 32)]).toEqual([
          undefined,
          "malformed payload",
        ]);
      }),
      { seed: 1 },
    );
  });
});

it("never throws, whatever the bytes", () => {
  const decode = decoder(`a: { unit: mg/l, topic: a }, b: { unit: mg/l, topic: b, mqtt: { format: msgpack } },
    c: { unit: mg/l, topic: spBv1.0/g/NDATA/n }`);
  const topic = fc.constantFrom("a", "b", "spBv1.0/g/NBIRTH/n", "spBv1.0/g/NDATA/n", "spBv1.0/");
  const record = fc.record({ value: fc.jsonValue(), time: fc.jsonValue(), quality: fc.jsonValue() });
  fc.assert(
    fc.property(topic, fc.oneof(fc.uint8Array(), fc.json(), record), (to, sent) => {
      for (const { reason, value } of decode(to, sent)) expect(reason ?? Number.isFinite(value)).toBeTruthy();
    }),
    { seed: 1, numRuns: 1000 },
  );
});

it.each([
  ["x: { unit: mg/l, mqtt: { value: a..b } }", "", /sensors.x.mqtt.value: "a..b" is not a path/],
  ["x: { unit: mg/l, mqtt: { unit: l/s } }", "", /sensors.x.mqtt: l\/s cannot be converted/],
  ["x: { unit: mg/l, mqtt: { scale: { from: [4, 4], to: [0, 1] } } }", "", /two ends equal/],
  ["x: { unit: mg/l, mqtt: { scale: '0,1' } }", "", /"0,1" is not a number/],
  ["x: { unit: mg/l, mqtt: { tga: A } }", "", /"tga" is not a setting here/],
  ["x: { unit: mg/l }", "topic: spBv1.0/g/DDATA/n", /mqtt.topic: for Sparkplug, write/],
  ["x: { unit: mg/l, mqtt: { value: v } }", "topic: spBv1.0/g/NDATA/n", /Sparkplug fixes this/],
  [TWO, "topic: plc, value: v", /"nh4" has this topic already/],
])("refuses the plant file with %s and %s", (sensors, mqtt, message) => {
  expect(() => plantOf(sensors, mqtt)).toThrow(message);
});

it("reads the manual's example messages with its example settings", () => {
  const manual = readFileSync(projectPath("docs/mqtt.md"), "utf8");
  const found = [...manual.matchAll(/For `(.*)`:\n\n```yaml\n([^`]*)```/g)].map(([, message, settings]) => {
    const plant = parsePlant(new YamlFile("works.yaml", plantText("").replace(/^mqtt:.*/ms, settings)));
    return brief(new Topics([plant]).decode({ topic: plant.mqtt.topic, payload: Buffer.from(message) }));
  });
  expect(found).toEqual([["nh4=1.8", "flow=766.8"], ["nh4=25"]]);
});

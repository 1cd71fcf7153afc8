import { gzipSync } from "node:zlib";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { DAY, MINUTE } from "../../src/plant/time.ts";
import { brief, decoder } from "./decoder.ts";
import { bdSeq, byAlias, edgeNode, LEVEL, NH4, SENSORS, tahu } from "./edge.ts";

const START = Date.UTC(2024, 2, 1);

beforeEach(() => vi.useFakeTimers({ now: START + 9 * DAY }));
afterEach(() => vi.useRealTimers());

function host(sensors = SENSORS, mqtt = "") {
  const decode = decoder(sensors, mqtt);
  const { sparkplug } = decode.topics;
  const node = edgeNode(START);
  const commands = [];
  sparkplug.commands.subscribe(({ topic, payload }) => commands.push({ topic, ...tahu.decodePayload(payload) }));
  const take = (...message) => decode(...node.message(...message));
  const send = (...message) => brief(take(...message));
  const births = () => [...send("NBIRTH", bdSeq(7), LEVEL), ...send("DBIRTH", NH4)];
  return { decode, sparkplug, node, commands, take, send, births };
}

it("reads births, and then data by alias, through the wrap of the sequence number", () => {
  const { decode, births, send, commands } = host();
  expect(decode.topics.filters()).toEqual(["spBv1.0/Works/+/plc/#"]);
  expect(births()).toEqual(["level=-5", "nh4=1.8"]);
  for (let i = 0; i < 300; i++)
    expect(send("DDATA", byAlias(NH4, i + 0.1), { alias: 9, type: "String", value: "x" })).toEqual([`nh4=${i + 0.1}`]);
  expect(commands).toEqual([]);
});

it("takes the type from the birth where data has none", () => {
  const { decode, births } = host();
  births();
  // One metric: alias 1, and 65530 as int_value.
  expect(brief(decode("spBv1.0/Works/NDATA/plc", Buffer.from("1206100150faff03", "hex")))).toEqual(["level=-6"]);
});

it.each([
  ["Int8", -128],
  ["Int32", -70_000],
  ["Int64", -5e12],
  ["UInt16", 65_535],
  ["UInt32", 4e9],
  ["UInt64", 2 ** 63],
  ["Double", 0.1],
  ["Float", 0],
])("reads %s", (type, value) => {
  expect(host().send("NBIRTH", { ...LEVEL, type, value })).toEqual([`level=${value}`]);
});

it("follows aliases that change with a birth", () => {
  const { births, send } = host();
  births();
  send("NBIRTH", { ...LEVEL, alias: 2 }, { name: "other", alias: 1, type: "Int16", value: 0 });
  expect(send("NDATA", byAlias(LEVEL, 3), byAlias({ ...LEVEL, alias: 2 }, 4))).toEqual(["nh4=1.8 bad", "level=4"]);
});

it("dates a birth's values by the birth, and other values by their own times", () => {
  const { take } = host();
  const old = { timestamp: START - DAY };
  const found = [
    ...take("NBIRTH", { ...LEVEL, ...old }),
    ...take("NDATA", byAlias(LEVEL, 1, { ...old, isHistorical: true }), byAlias(LEVEL, 2)),
  ];
  expect(found.map(({ time }) => time - START)).toEqual([1000, -DAY, 2000]);
});

it("marks null, bad and stale values as bad", () => {
  const { births, send } = host();
  births();
  const rated = (value) => byAlias(NH4, 2, { properties: { Quality: { type: "Int32", value } } });
  expect(send("DDATA", byAlias(NH4, null), rated(0), rated(500), rated(192))).toEqual([
    "nh4=1.8 bad",
    "nh4=2 bad",
    "nh4=2 bad",
    "nh4=2",
  ]);
});

it("reads the members of a template's instance, but not of its definition", () => {
  const { send } = host("flow: { unit: m3/h, topic: spBv1.0/Works/NDATA/plc, mqtt: { tag: Pump/Flow, unit: l/s } }");
  const pump = (value, isDefinition) => ({
    type: "Template",
    value: { isDefinition, metrics: [{ name: "Flow", type: "Double", value }] },
  });
  expect(send("NBIRTH", { name: "Pump", ...pump(0, true) }, { name: "Pump", alias: 4, ...pump(10) })).toEqual([
    "flow=36",
  ]);
  expect(send("NDATA", { alias: 4, ...pump(20) })).toEqual(["flow=72"]);
});

it("makes tags stale at a death, on the node's own clock, but not at the will of another session", () => {
  const { births, send, take } = host();
  births();
  vi.advanceTimersByTime(MINUTE);
  expect(send("NDEATH", bdSeq(6))).toEqual([]);
  const marks = take("NDEATH", bdSeq(7));
  expect(brief(marks)).toEqual(["nh4=1.8 bad", "level=-5 bad"]);
  expect(marks[0].time).toBe(START + 2000 + MINUTE);
  vi.advanceTimersByTime(MINUTE);
  expect(take("NDEATH", bdSeq(7))).toEqual(marks);
  expect(take("NBIRTH", bdSeq(8), LEVEL)[0].time).toBeGreaterThan(marks[1].time);
});

it("makes only its own tags stale at a device's death", () => {
  const { births, send } = host();
  births();
  expect([...send("DDEATH"), ...send("NDATA", byAlias(LEVEL, 1))]).toEqual(["nh4=1.8 bad", "level=1"]);
});

it("asks for a birth, sparingly, after data without one and after a gap", () => {
  const { births, send, node, commands } = host();
  expect(send("DDATA", byAlias(NH4, 1))).toEqual(["nh4: data before the birth"]);
  expect(send("DDATA", { ...NH4, alias: undefined })).toEqual(["nh4=1.8"]);
  expect(commands).toMatchObject([
    { topic: "spBv1.0/Works/NCMD/plc", metrics: [{ name: "Node Control/Rebirth", type: "Boolean", value: true }] },
  ]);
  expect(commands[0].seq).toBeUndefined();
  births();
  vi.advanceTimersByTime(MINUTE);
  send("DDATA", byAlias(NH4, 1));
  expect(commands).toHaveLength(1);
  node.seq++;
  expect(send("DDATA", byAlias(NH4, 2))).toEqual(["nh4=2"]);
  expect(commands).toHaveLength(2);
});

it("sends no command where the plant file forbids it", () => {
  const { send, sparkplug, commands } = host(SENSORS, "rebirth: false");
  sparkplug.connected();
  send("DDATA", byAlias(NH4, 1));
  expect([commands, sparkplug.absent()]).toEqual([[], []]);
});

it("makes tags stale when the broker is lost, or when a remembered node does not answer", () => {
  const before = host();
  before.births();
  expect(brief(before.sparkplug.disconnected())).toEqual(["nh4=1.8 bad", "level=-5 bad"]);
  const { sparkplug, send } = host();
  sparkplug.restore(before.sparkplug.memory);
  sparkplug.connected();
  expect(brief(sparkplug.absent())).toEqual(["nh4=0 bad", "level=0 bad"]);
  expect([send("DDATA", byAlias(NH4, 2)), sparkplug.absent()]).toEqual([["nh4=2"], []]);
});

it("names a tag that the birth lacks, and passes over commands and retained messages", () => {
  const { decode, node, send } = host();
  expect(send("NBIRTH", { ...LEVEL, name: "Level" })).toEqual(["level: tag not in the birth"]);
  expect([...send("NCMD", LEVEL), ...decode(...node.message("NBIRTH", LEVEL), true)]).toEqual([]);
});

it("unpacks a compressed payload, up to the limit", () => {
  const { decode, node } = host();
  const [topic, birth] = node.message("NBIRTH", LEVEL);
  const packed = (body) => decode(topic, tahu.encodePayload({ uuid: "SPBV1.0_COMPRESSED", body: gzipSync(body) }));
  expect(brief([...packed(birth), ...packed(Buffer.alloc(2 ** 21))])).toEqual(["level=-5", "level: oversized payload"]);
});

it("refuses templates that nest too deeply", () => {
  const nested = (depth) => (depth ? { name: "t", type: "Template", value: { metrics: [nested(depth - 1)] } } : LEVEL);
  expect(host().send("NDATA", nested(40))).toEqual(["level: nested too deeply"]);
});

import fc from "fast-check";
import { expect, it } from "vitest";
import { MAX_PACKET_BYTES, PacketCutter } from "../../src/ingest/mqtt/packet-cutter.ts";
import { decoder } from "./decoder.ts";

const decode = decoder("nh4: { unit: mg/l, topic: nh4 }, pump: { unit: '-', topic: pump }");
const read = (text, isSwitch = false) => {
  const [{ reason, time, value, quality }] = decode(isSwitch ? "pump" : "nh4", text);
  return reason ?? { time, value, quality };
};
const at = (time) => JSON.stringify({ time, value: 1 });
const NOON = Date.UTC(2024, 1, 29, 12);

it.each([
  [" -1.5e2\n", { value: -150, quality: "good" }],
  ["1".padEnd(4096), { value: 1, quality: "good" }],
  ['{"value": "2.5", "quality": "Uncertain"}', { value: 2.5, quality: "uncertain" }],
  ['{"time": "2024-02-29T12:00Z", "value": 0, "unit": "mg/l"}', { time: NOON, value: 0, quality: "good" }],
  [at("2024-02-29T13:00:00.250999+01:00"), { time: NOON + 250, value: 1, quality: "good" }],
  [at("2024-02-29 06:30:00-0530"), { time: NOON, value: 1, quality: "good" }],
])("reads payload %#", (text, sample) => expect(read(text)).toEqual(sample));

it.each([
  ["malformed payload", ["", "1,5", "0x10", "[1]", "{}", '{"value": [1]}', '{"timestamp": 5, "value": 1}', "true"]],
  ["not a finite number", ["nan", "-Infinity", "1e999", '{"value": NaN}', '{"value": null}', '{"value": 1e999}']],
  ["invalid time", [NOON, null, "2023-02-29T12:00:00Z", "2024-01-01T25:00:00Z", "0001-01-01T00:00:00Z"].map(at)],
  ["time without a zone", [at("2024-02-29T12:00:00")]],
])("refuses with the reason %s", (reason, texts) => {
  expect(texts.map((text) => read(text))).toEqual(texts.map(() => reason));
});

it("takes true and false from a switch", () => {
  expect(["true", "False", '{"value": true}'].map((text) => read(text, true).value)).toEqual([1, 0, 1]);
});

it("cuts a huge PUBLISH short and leaves its neighbours whole, however the stream is split", () => {
  const ping = Buffer.of(0xc0, 0);
  const small = Buffer.concat([Buffer.of(0x30, 0x81, 0x01), Buffer.alloc(129, 0xff)]);
  const sent = Buffer.concat([ping, Buffer.of(0x32, 0x80, 0x80, 0x50), Buffer.alloc(0x50 << 14, 7), small, ping]);
  const cut = Buffer.concat([ping, Buffer.of(0x32, 0x80, 0x80, 0x48), Buffer.alloc(MAX_PACKET_BYTES, 7), small, ping]);
  const place = fc.oneof(fc.nat(8), fc.nat(sent.length), fc.integer({ min: sent.length - 140, max: sent.length }));
  fc.assert(
    fc.property(fc.array(place), (places) => {
      const cutter = new PacketCutter();
      const starts = [0, ...places.sort((a, b) => a - b)];
      const passed = Buffer.concat(starts.map((start, i) => cutter.cut(sent.subarray(start, starts[i + 1]))));
      expect(passed.equals(cut)).toBe(true);
    }),
    { seed: 1, numRuns: 60 },
  );
  expect(() => new PacketCutter().cut(Buffer.of(0x10, 0x80, 0x80, 0x10))).toThrow(/larger than/);
  expect(() => new PacketCutter().cut(Buffer.alloc(5, 0xff))).toThrow(/not MQTT/);
});

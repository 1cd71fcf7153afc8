import { Command } from "commander";
import fc from "fast-check";
import { pack } from "msgpackr";
import { pino } from "pino";
import snappy from "snappyjs";
import { expect, it } from "vitest";
import { addKafkaFlags, kafkaSettings } from "../../src/cli/flags/kafka.ts";
import { Cluster } from "../../src/ingest/kafka/cluster.ts";
import { fromSnappy, fromZstd, MAX_BATCH_BYTES } from "../../src/ingest/kafka/codecs.ts";
import { readRecord } from "../../src/ingest/kafka/reading-record.ts";
import { unpackLogRecord } from "../../src/ingest/kafka/records.ts";
import { MAX_WAITING_RECORDS, Sender } from "../../src/ingest/kafka/sender.ts";
import { HOUR, isoTime, MINUTE } from "../../src/plant/time.ts";
import { isRepeat, REMEMBERED } from "../../src/service/workers/repeats.ts";
import { ditchPlant, ditchText, START } from "../service/ditch.ts";
import { inputError } from "../service/input-error.ts";
import { connected, eventually, launch } from "../service/running.ts";
import { scratchFolder } from "../support/cli.ts";
import { freePort } from "../support/free-port.ts";

const { path, write } = scratchFolder();
const ditch = write("ditch.yaml", ditchText());
const plants = new Map([["ditch", ditchPlant()]]);
const read = (value, key = "ditch") => readRecord(plants, { key, value, offset: 0, timestamp: START + 1 });

it("reads a record as MessagePack or JSON, with any kind of time", () => {
  const fields = { sensor: "nh4", value: 1.5 };
  const arrival = { plant: "ditch", ...fields, time: START, quality: "good" };
  for (const time of [START, BigInt(START), new Date(START), isoTime(START)])
    expect(read(pack({ v: 1, ...fields, time }))).toEqual(arrival);
  expect(read(Buffer.from(`\ufeff ${JSON.stringify({ ...fields, quality: "bad" })}\r\n`))).toEqual({
    ...arrival,
    time: START + 1,
    quality: "bad",
  });
});

it.each([
  ["malformed payload", null],
  ["malformed payload", pack({ v: 2, sensor: "nh4", value: 1 })],
  ["malformed payload", pack({ sensor: "nh4", value: 1, timestamp: START })],
  ["malformed payload", Buffer.from("ddffffffff", "hex")],
  ["unknown sensor", pack({ sensor: "nh5", value: 1 })],
  ["not a finite number", pack({ sensor: "nh4", value: Number.NaN })],
  ["invalid time", pack({ sensor: "nh4", value: 1, time: START / 1000 })],
  ["invalid quality", pack({ sensor: "nh4", value: 1, quality: 192 })],
  ["oversized payload", Buffer.alloc(5000)],
])("turns a record away as %s", (reason, value) => {
  expect(read(value)).toMatchObject({ plant: "ditch", reason });
  expect(read(value, "pond")).toMatchObject({ plant: null, reason: "unknown plant" });
});

it("passes over junk in the log, but not a record of a newer format", () => {
  const junk = fc.oneof(
    fc.uint8Array().map(Buffer.from),
    fc.jsonValue().map((content) => pack(content)),
  );
  fc.assert(
    fc.property(junk, (value) => unpackLogRecord(value) === undefined && "reason" in read(value)),
    { seed: 1, numRuns: 500 },
  );
  expect(() => unpackLogRecord(pack({ v: 2, tick: 1 }))).toThrow(/newer sludgetwin/);
});

it("unpacks librdkafka's bare Snappy, and refuses a batch that unpacks past the limit", () => {
  const text = Buffer.from("ammonium ".repeat(50));
  expect(fromSnappy(snappy.compress(text))).toEqual(text);
  // A Zstandard frame (RFC 8878) of blocks that each repeat one byte 128 Ki times.
  const blocks = (count) => Buffer.from(`28b52ffd0038${"02001041".repeat(count - 1)}03001041`, "hex");
  expect(fromZstd(blocks(2)).equals(Buffer.alloc(2 ** 18, "A"))).toBe(true);
  expect(() => fromZstd(blocks(MAX_BATCH_BYTES / 2 ** 17 + 1))).toThrow(/more than 64 MiB/);
});

it("lets no reading through twice, however long ago it first came", () => {
  const remembered = new Map();
  const count = 3 * REMEMBERED;
  const now = START + count * MINUTE;
  const repeats = (time, more = {}) =>
    isRepeat(remembered, { sensor: "a", time, value: 1, quality: "good", ...more }, now);
  const times = Array.from({ length: count }, (_, i) => START + i * MINUTE);
  expect(times.filter((time) => repeats(time))).toEqual([]);
  expect(times.filter((time) => !repeats(time))).toEqual([]);

  const newest = times[count - 1];
  expect([repeats(newest, { value: 2 }), repeats(newest, { quality: "bad" })]).toEqual([false, false]);
  expect([repeats(newest - 5 * HOUR + 1), repeats(START, { sensor: "laboratory" })]).toEqual([false, false]);
  // A clock that ran ahead and has been set right.
  for (const time of times) repeats(time + 24 * count * MINUTE);
  expect(repeats(now)).toBe(false);
});

it("holds a bounded number of records during an outage, and fails them when it stops", async () => {
  const cluster = new Cluster({ brokers: [`127.0.0.1:${await freePort()}`], prefix: "none" });
  const sender = new Sender(cluster, pino({ enabled: false }), "write");
  const record = { topic: "log", plant: "ditch", value: Buffer.alloc(1) };
  await expect(sender.sent({ ...record, once: true })).rejects.toThrow(/not taking records/);
  const answers = [];
  for (let i = 0; i < MAX_WAITING_RECORDS; i++) sender.send(record, (error) => answers.push(error));
  await expect(sender.sent(record)).rejects.toThrow(/not taking records/);
  expect(answers).toHaveLength(0);
  await sender.stop();
  expect(answers.filter((error) => error instanceof Error)).toHaveLength(MAX_WAITING_RECORDS);
});

it("starts before its brokers, acknowledges nothing meanwhile, and stops cleanly", async () => {
  const service = launch([ditch, `--data=${path("early")}`, `--kafka=127.0.0.1:${await freePort()}`, "--mqtt-port=0"]);
  const client = await connected((await service.started()).mqttUrl);
  const acknowledged = [];
  client.publish("sludgetwin/ditch/nh4", "1", { qos: 1 }, (error) => error || acknowledged.push(1));
  await eventually(() => expect(service.output.stderr).toMatch(/Cannot write readings to Kafka.*ECONNREFUSED/));
  expect(await service.health()).toBe(503);
  expect(await service.stop("SIGTERM")).toBe(0);
  expect(acknowledged).toEqual([]);
  expect(service.output.stderr).not.toMatch(/did not stop cleanly/);
});

it.each([
  ["--role=twin", /--role needs --kafka/],
  ["--kafka=twin:secret@127.0.0.1:1", /^--kafka must be like host:9092[^@]*$/],
  ["--kafka=127.0.0.1:1 --role=twins", /Did you mean twin\?/],
  ["--kafka=127.0.0.1:1 --role=twin --mqtt=mqtt://127.0.0.1:1", /--mqtt is for the role ingest/],
  ["--kafka=127.0.0.1:1 --kafka-sasl=plain", /go together/],
  [`--kafka=127.0.0.1:1 --kafka-ca=${ditch}`, /holds no certificate/],
])("refuses %s", (flags, message) => {
  const command = new Command().option("--mqtt <url>");
  addKafkaFlags(command);
  const settings = () => kafkaSettings(command.parse(flags.split(" "), { from: "user" }).opts());
  expect(settings).toThrow(inputError(message));
});

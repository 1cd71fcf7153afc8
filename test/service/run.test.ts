import { existsSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { Topics } from "../../src/ingest/topics.ts";
import { readPlant } from "../../src/plant/plant.ts";
import { DAY, HOUR, isoTime } from "../../src/plant/time.ts";
import { claimStore } from "../../src/service/store/data-folder.ts";
import { listening } from "../ingest/listening.ts";
import { scratchFolder, sludgetwin } from "../support/cli.ts";
import { ditchReadings, ditchText, START } from "./ditch.ts";
import { inputError } from "./input-error.ts";
import { eventually, startRun } from "./running.ts";
import { exported, good, inStore, storedReadings } from "./stored.ts";

const { path, write } = scratchFolder();
const plant = write("ditch.yaml", ditchText());
const refusal = (pattern) => ({ status: 2, stdout: "", stderr: expect.stringMatching(pattern) });
const runOnce = (data, port = "0") => sludgetwin("run", plant, "--data", data, "--port", port, "--mqtt-port", "0");

it("acknowledges and counts every kind of bad message, for good, while the twin carries on", async () => {
  const data = path("bad");
  const run = await startRun([plant], data);
  const readings = ditchReadings(2);
  const at = (time) => JSON.stringify({ time, value: 1 });
  const nh4 = "sludgetwin/ditch/nh4";
  const bad = [
    [nh4, "{oops", "malformed payload"],
    [nh4, "true", "malformed payload"],
    [nh4, "NaN", "not a finite number"],
    [nh4, at("2024-03-01T00:30:00"), "time without a zone"],
    [nh4, at("yesterday"), "invalid time"],
    [nh4, '{"value": 1, "quality": 7}', "invalid quality"],
    [nh4, at(isoTime(Date.now() + 900 * DAY)), "time far in the future"],
    [nh4, at(isoTime(START + 9 * HOUR)), "clock ahead of the plant"],
    [nh4, "1".repeat(4097), "oversized payload"],
    [nh4, Buffer.alloc(5e6, "1"), "oversized payload"],
    ["sludgetwin/ditch/ph", "7", "unknown sensor"],
    ["sludgetwin/pond/nh4", "7", "unknown plant"],
    ["lights/hall", "7", "unknown topic"],
  ];
  await Promise.all([
    ...readings.slice(0, 20).map((reading) => run.send("ditch", reading)),
    ...bad.map(([topic, payload]) => run.publish(topic, payload)),
    ...readings.slice(20).map((reading) => run.send("ditch", reading)),
  ]);
  await eventually(() => expect(run.printed().at(-1)?.time).toBe(isoTime(START + 2 * HOUR)));
  expect(await run.health()).toBe(200);
  expect(storedReadings(data)).toEqual(good([...readings, { sensor: "nh4", time: START + 9 * HOUR, value: 1 }]));
  const { rejections } = await run.get("/api/v1/rejections");
  await run.stop("SIGKILL");

  const reasons = bad.map(([, , reason]) => reason);
  expect(new Set(run.logged().flatMap(({ reason }) => reason ?? []))).toEqual(new Set(reasons));
  const counts = (rows) => rows.map(({ reason, count }) => [reason, count]);
  expect(counts(inStore(data, ({ history }) => history.rejections()))).toEqual(counts(rejections));
  expect(rejections.flatMap(({ reason, count }) => Array(count).fill(reason)).sort()).toEqual(reasons.sort());
  expect(rejections).toContainEqual(
    expect.objectContaining({ plant: "ditch", sensor: "ph", example: "sludgetwin/ditch/ph 7" }),
  );
});

it("keeps the order of bare numbers at every QoS, and closes a step by a tick", async () => {
  const data = path("bare");
  const file = write(
    "bare.yaml",
    ditchText("ditch", "0.2 s").replace("sensors:", 'sensors:\n  "=a,b": { unit: "-", topic: plc/7 }'),
  );
  const run = await startRun([file], data);
  const values = Array.from({ length: 3000 }, (_, i) => i >> 1);
  await Promise.all(values.map((value, i) => run.publish("plc/7", String(value), i % 3)));
  await run.publish("sludgetwin/ditch/aerator", "true");
  await run.publish("sludgetwin/ditch/do", "2");
  await eventually(() => expect(run.printed()).not.toEqual([]));

  const lines = await exported(file, data);
  expect(lines.map((line) => line.split(",")[0])).toEqual(storedReadings(data).map(({ time }) => isoTime(time)));
  const rows = lines.map((line) => line.slice(line.indexOf(",") + 1));
  expect(rows.filter((row) => row.startsWith('"'))).toEqual(values.map((value) => `"'=a,b",${value},good`));
  expect(rows).toContain("aerator,1,good");
});

describe("refuses", () => {
  it("a data folder or a port that is in use", async () => {
    const store = claimStore(path("busy"));
    onTestFinished(() => store.close());
    const { port } = new URL((await listening({ dataFolder: path("broker") })).url);
    await Promise.all([
      expect(runOnce(path("busy"))).resolves.toEqual(refusal(/busy is in use by another sludgetwin/)),
      expect(runOnce(path("free"), port)).resolves.toEqual(refusal(/is in use.* --port/)),
      expect(listening({ dataFolder: path("spare"), mqttPort: Number(port) })).rejects.toThrow(
        inputError(/is in use.* --mqtt-port/),
      ),
    ]);
  });

  it("two plants of one name or topic, a faulty plant, and a file as the data folder", async () => {
    const thief = write("thief.yaml", ditchText("thief").replace("do: {", "do: { topic: sludgetwin/ditch/do,"));
    const faulty = write("faulty.yaml", ditchText().replace("reactor.S_NO", "reactor.S_N0"));
    const together = (...files) => new Topics(files.map((file) => readPlant(file)));
    expect(() => together(plant, plant)).toThrow(inputError(/both have the name "ditch"/));
    expect(() => together(plant, thief)).toThrow(inputError(/thief.yaml:\d+.*also the topic of do/));
    expect(() => claimStore(plant)).toThrow(inputError(/cannot be used as the data folder/));
    expect(await sludgetwin("run", faulty, "--data", path("x"))).toEqual(refusal(/faulty.yaml:\d+.*S_N0/));
  });

  it("a checkpoint from a newer version", async () => {
    const store = claimStore(path("newer"));
    store.sqlite.execute("INSERT INTO checkpoints VALUES ('ditch', 1, 999, '', x'00')");
    store.close();
    expect(await runOnce(path("newer"))).toEqual(refusal(/checkpoint of ditch was written by a newer sludgetwin/));
  });

  it("to export from a folder without a store, and creates none", async () => {
    expect(await sludgetwin("export", plant, "--data", path("none"))).toEqual(refusal(/holds no stored readings/));
    expect(existsSync(path("none"))).toBe(false);
  });
});

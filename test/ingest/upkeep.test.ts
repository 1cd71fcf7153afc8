import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { DAY, HOUR, MINUTE } from "../../src/plant/time.ts";
import { ditchText, START } from "../service/ditch.ts";
import { connected, csvRow, eventually, exported, startRun } from "../service/running.ts";
import { scratchFolder, sludgetwin } from "../support/cli.ts";
import { describeWith, sendAll, series, startMosquitto } from "./mosquitto.ts";

const { path, write } = scratchFolder();
const plant = write("ditch.yaml", ditchText());
const refusal = (pattern) => ({ status: 2, stdout: "", stderr: expect.stringMatching(pattern) });

it("backs up a running service to a folder that can be run on", async () => {
  const [data, copy] = [path("live"), path("backups/it's monday")];
  const run = await startRun([plant], data);
  const readings = series(200);
  await sendAll(run.client, readings);
  let isCopied = false;
  const backup = sludgetwin("backup", "--data", data, "--out", copy).finally(() => {
    isCopied = true;
  });
  while (!isCopied) {
    readings.push({ sensor: "do", time: START + readings.length, value: 1 });
    await run.send("ditch", readings.at(-1));
  }
  expect(await backup).toMatchObject({ status: 0, stdout: "" });
  expect(readdirSync(copy)).toEqual(["mqtt.json", "sludgetwin.db"]);
  expect(readFileSync(`${copy}/mqtt.json`)).toEqual(readFileSync(`${data}/mqtt.json`));
  expect(await sludgetwin("backup", "--data", data, "--out", data)).toEqual(refusal(/is not empty/));

  await (await startRun([plant], copy)).send("ditch", { sensor: "nh4", time: START - 1, value: 7 });
  const [added, ...rows] = await exported(plant, copy);
  expect(added).toContain("nh4,7");
  expect(rows).toEqual(readings.slice(0, Math.max(rows.length, 200)).map(csvRow));
});

it("thins a store when it starts", async () => {
  const data = path("old");
  const first = await startRun([plant], data);
  const hour = (from) => [2, 9, 3, 1, 4, 5].map((value, i) => ({ sensor: "do", time: from + i * 10 * MINUTE, value }));
  await sendAll(first.client, [START, START + 9 * DAY, START + 9 * DAY + HOUR].flatMap(hour));
  await eventually(() => expect(Date.parse(first.printed().at(-1)?.time)).toBeGreaterThan(START + 9 * DAY));
  await first.stop("SIGTERM");
  await startRun([plant], data, { flags: ["--thin-after", "1w"] });
  await eventually(async () => expect(await exported(plant, data)).toHaveLength(15));
});

it("refuses an age under a week, and a backup of nothing", async () => {
  expect(await sludgetwin("run", plant, "--data", path("x"), "--keep", "6d")).toEqual(refusal(/at least 7d/));
  expect(await sludgetwin("backup", "--data", path("x"), "--out", path("y"))).toEqual(refusal(/holds no stored/));
  expect(existsSync(path("y"))).toBe(false);
});

describeWith(["mosquitto", "prlimit"], "a disk that takes no more", () => {
  /** The kernel refuses the process any write past this size of file. */
  const limit = ({ pid }, bytes) => execFileSync("prlimit", ["--pid", String(pid), `--fsize=${bytes}:`]);
  const health = async (run) => (await fetch(new URL("/healthz", run.consoleUrl))).status;
  const readings = series(600);

  it("is reported, and leaves the messages with the outside broker until there is room", async () => {
    const [broker, data] = [await startMosquitto(), path("full")];
    const run = await startRun([plant], data, { flags: ["--mqtt", broker.url] });
    limit(run, 1000);
    await sendAll(run.client, readings);
    await eventually(async () => expect(await health(run)).toBe(503));
    await eventually(() => expect(JSON.stringify(run.logged())).toMatch(/Check the disk.*left with the MQTT broker/));
    limit(run, "unlimited");
    await eventually(async () => expect(await health(run)).toBe(200));
    await eventually(async () => expect(await exported(plant, data)).toEqual(readings.map(csvRow)));
  });

  it("gets no acknowledgement from the embedded broker until there is room", async () => {
    const data = path("full-embedded");
    const run = await startRun([plant], data, { login: false });
    const gateway = await connected(run.mqttUrl, { clean: false, clientId: "gateway", reconnectPeriod: 200 });
    let acknowledged = 0;
    gateway.on("packetreceive", ({ cmd }) => {
      acknowledged += Number(cmd === "puback");
    });
    limit(run, 1000);
    const sent = sendAll(gateway, readings.slice(0, 30));
    await eventually(async () => expect(await health(run)).toBe(503));
    expect([await exported(plant, data), acknowledged]).toEqual([[], 0]);
    limit(run, "unlimited");
    await sent;
    expect([await exported(plant, data), await health(run)]).toEqual([readings.slice(0, 30).map(csvRow), 200]);
  });
});

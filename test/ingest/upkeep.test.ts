import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { Command } from "commander";
import { expect, it } from "vitest";
import { addUpkeepFlags } from "../../src/cli/flags/upkeep.ts";
import { DAY, isoTime, MINUTE } from "../../src/plant/time.ts";
import { backUp } from "../../src/service/store/backup.ts";
import { claimStore } from "../../src/service/store/data-folder.ts";
import { ditchText, START } from "../service/ditch.ts";
import { inputError } from "../service/input-error.ts";
import { connected, eventually, startRun } from "../service/running.ts";
import { good, storedReadings } from "../service/stored.ts";
import { scratchFolder, sludgetwin } from "../support/cli.ts";
import { describeWith, sendAll, series, startMosquitto } from "./mosquitto.ts";

const { path, write } = scratchFolder();
const plant = write("ditch.yaml", ditchText());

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
  expect(() => backUp(data, data)).toThrow(inputError(/is not empty/));

  await (await startRun([plant], copy)).send("ditch", { sensor: "nh4", time: START - 1, value: 7 });
  const [added, ...rows] = storedReadings(copy);
  expect(added).toMatchObject({ sensor: "nh4", value: 7 });
  expect(rows).toEqual(good(readings.slice(0, Math.max(rows.length, 200))));
});

it("thins a store when it starts", async () => {
  const data = path("old");
  const store = claimStore(data);
  const hour = (from) => [2, 9, 3, 1, 4, 5].map((value, i) => ({ sensor: "do", time: from + i * 10 * MINUTE, value }));
  const readings = good([START, START + 9 * DAY].flatMap(hour));
  for (const reading of readings) store.log.append("ditch", reading);
  const checkpoint = { offset: readings.length, version: 1, fingerprint: "", state: new Uint8Array(1) };
  await store.results.commit("ditch", [{ type: "status", time: isoTime(START + 9 * DAY) }], checkpoint);
  store.close();
  await startRun([plant], data, { flags: ["--thin-after", "1w"], login: false });
  await eventually(() => expect(storedReadings(data).map(({ value }) => value)).toEqual([9, 1, 5, 2, 9, 3, 1, 4, 5]));
});

it("refuses an age under a week, and a backup of nothing", () => {
  const command = new Command();
  addUpkeepFlags(command);
  expect(() => command.parse(["--keep", "6d"], { from: "user" })).toThrow(inputError(/at least 7d/));
  expect(() => backUp(path("x"), path("y"))).toThrow(inputError(/holds no stored/));
  expect(existsSync(path("y"))).toBe(false);
});

describeWith(["mosquitto", "prlimit"], "a disk that takes no more", () => {
  /** The kernel refuses the process any write past this size of file. */
  const limit = ({ pid }, bytes) => execFileSync("prlimit", ["--pid", String(pid), `--fsize=${bytes}:`]);
  const readings = series(600);

  it("is reported, and leaves the messages with the outside broker until there is room", async () => {
    const [broker, data] = [await startMosquitto(), path("full")];
    const run = await startRun([plant], data, { flags: ["--mqtt", broker.url] });
    limit(run, 1000);
    await sendAll(run.client, readings);
    await eventually(async () => expect(await run.health()).toBe(503));
    await eventually(() => expect(JSON.stringify(run.logged())).toMatch(/Check the disk.*left with the MQTT broker/));
    limit(run, "unlimited");
    await eventually(async () => expect(await run.health()).toBe(200));
    await eventually(() => expect(storedReadings(data)).toEqual(good(readings)));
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
    await eventually(async () => expect(await run.health()).toBe(503));
    expect([storedReadings(data), acknowledged]).toEqual([[], 0]);
    limit(run, "unlimited");
    await sent;
    expect([storedReadings(data), await run.health()]).toEqual([good(readings.slice(0, 30)), 200]);
  });
});

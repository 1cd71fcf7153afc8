import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { openRecording } from "../../src/ingest/files/recording.ts";
import { parseUnit } from "../../src/plant/units.ts";
import { scratchFolder, sludgetwin } from "../support/cli.ts";

const START = Date.UTC(2026, 2, 2);
const SENSORS = ["do", "nh4", "no3"];
const influxLogin = { username: "reader", password: "test-only" };
const { path, write } = scratchFolder();
const isAbsent = spawnSync("influxd", ["version"]).error !== undefined && !process.env.CI;

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function read(address, options = { influxLogin }) {
  const wanted = SENSORS.map((name) => ({ name, unit: parseUnit("mg/l") }));
  const { batches, report } = await openRecording([address], wanted, { timezone: "Europe/Brussels", ...options });
  const readings = [];
  for await (const batch of batches) readings.push(...batch);
  return { readings, report };
}

describe.skipIf(isAbsent)(`history in InfluxDB${isAbsent ? " (skipped: influxd is not on the path)" : ""}`, () => {
  let server = null;
  let base = "";
  async function post(route, body) {
    const headers = { authorization: `Basic ${btoa("reader:test-only")}` };
    const response = await fetch(`${base}/${route}`, { method: "POST", headers, body });
    if (!response.ok) throw new Error(await response.text());
  }

  beforeAll(async () => {
    const port = await freePort();
    base = `http://127.0.0.1:${port}`;
    const config = `reporting-disabled = true
      reporting-enabled = false
      bind-address = "127.0.0.1:0"
      [meta]
      dir = "${path("meta")}"
      [data]
      dir = "${path("data")}"
      wal-dir = "${path("wal")}"
      [monitor]
      store-enabled = false
      [http]
      bind-address = "127.0.0.1:${port}"
      auth-enabled = true`;
    server = spawn("influxd", ["-config", write("influxdb.conf", config)], { stdio: "ignore" });
    await vi.waitFor(() => fetch(`${base}/ping`), { timeout: 30_000, interval: 100 });
    for (const q of ["CREATE USER reader WITH PASSWORD 'test-only' WITH ALL PRIVILEGES", "CREATE DATABASE scada"])
      await post("query", new URLSearchParams({ q }));
    // Three points to an instant, so that a page ends among them.
    const tall = Array.from({ length: 4000 }, (_, i) =>
      SENSORS.map((sensor) => `tall,sensor=${sensor} value=${i} ${START + i * 60_000}`),
    );
    const wide = [0, 1, 2].flatMap((hour) => [
      `my\\ works,plant=o'hara do=${hour}.125,nh4=7i ${START + hour * 3_600_000 + 250}`,
      `my\\ works,plant=south do=9 ${START + hour * 3_600_000 + 250}`,
    ]);
    await post("write?db=scada&precision=ms", [...tall.flat(), ...wide].join("\n"));
  }, 60_000);

  afterAll(async () => {
    if (server?.kill("SIGKILL")) await once(server, "close");
  });

  it("reads every point once, across pages", async () => {
    const { readings, report } = await read(`${base}/scada/tall`);
    expect(report).toMatchObject({ rows: 12_000, readings: 12_000, skipped: [] });
    expect(readings.every(({ time, value }) => time === START + value * 60_000)).toBe(true);
  });

  it("reads fields as columns, by tag and by local time", async () => {
    const query = "plant=o'hara&from=2026-03-02T02:00&to=2026-03-02T03:00&rp=autogen";
    expect((await read(`${base}/scada/my%20works?${query}`)).readings).toMatchObject([
      { sensor: "do", time: START + 3_600_250, value: 1.125 },
      { sensor: "nh4", value: 7 },
    ]);
  });

  it("says what is wrong with an address", async () => {
    await expect(read(`${base}/scada`)).rejects.toThrow("must name an InfluxDB database and a measurement");
    await expect(read(`${base}/other/tall`)).rejects.toThrow("database not found");
    await expect(read(`${base}/scada/short`)).rejects.toThrow("holds no points");
    await expect(read(`${base}/scada/tall?from=soon`)).rejects.toThrow("is not a time");
    await expect(read(`${base}/scada/tall?sensor=do`, {})).rejects.toThrow("Set INFLUX_USERNAME");
    await expect(read(`${base.replace("//", "//a:b@")}/scada/tall`)).rejects.toThrow("Leave the login out");
  });

  it("takes the login from the environment", async () => {
    vi.stubEnv("INFLUX_USERNAME", influxLogin.username).stubEnv("INFLUX_PASSWORD", influxLogin.password);
    const { stdout } = await sludgetwin("init", "--data", `${base}/scada/tall`).finally(vi.unstubAllEnvs);
    expect(stdout).toContain('"no3": {');
  });

  it("reports a server that has stopped", async () => {
    server.kill("SIGKILL");
    await once(server, "close");
    const { status, stderr } = await sludgetwin("init", "--data", `${base}/scada/tall`);
    expect([status, stderr]).toEqual([2, expect.stringContaining("cannot be read")]);
  });
});

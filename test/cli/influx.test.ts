import { beforeAll, expect, it, vi } from "vitest";
import { openRecording } from "../../src/ingest/files/recording.ts";
import { parseUnit } from "../../src/plant/units.ts";
import { describeWithInflux, LOGIN as influxLogin } from "../influx/influxd.ts";
import { sludgetwin } from "../support/cli.ts";

const START = Date.UTC(2026, 2, 2);
const SENSORS = ["do", "nh4", "no3"];

async function read(address, options = { influxLogin }) {
  const wanted = SENSORS.map((name) => ({ name, unit: parseUnit("mg/l") }));
  const { batches, report } = await openRecording([address], wanted, { timezone: "Europe/Brussels", ...options });
  const readings = [];
  for await (const batch of batches) readings.push(...batch);
  return { readings, report };
}

describeWithInflux("history in InfluxDB", (influx) => {
  let base = "";

  beforeAll(async () => {
    base = influx.url;
    await influx.query("", "CREATE DATABASE scada");
    // Three points to an instant, so that a page ends among them.
    const tall = Array.from({ length: 4000 }, (_, i) =>
      SENSORS.map((sensor) => `tall,sensor=${sensor} value=${i} ${START + i * 60_000}`),
    );
    const wide = [0, 1, 2].flatMap((hour) => [
      `my\\ works,plant=o'hara do=${hour}.125,nh4=7i ${START + hour * 3_600_000 + 250}`,
      `my\\ works,plant=south do=9 ${START + hour * 3_600_000 + 250}`,
    ]);
    await influx.write("scada", [...tall.flat(), ...wide]);
  }, 60_000);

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
    await influx.stop();
    const { status, stderr } = await sludgetwin("init", "--data", `${base}/scada/tall`);
    expect([status, stderr]).toEqual([2, expect.stringContaining("cannot be read")]);
  });
});

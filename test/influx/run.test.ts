import { expect, it, vi } from "vitest";
import { ditchReadings, ditchText } from "../service/ditch.ts";
import { eventually, jsonLines, startRun } from "../service/running.ts";
import { scratchFolder, sludgetwin } from "../support/cli.ts";
import { describeWithInflux, LOGIN } from "./influxd.ts";

const { path, write } = scratchFolder();
const plantFile = write("ditch.yaml", ditchText());

it.each([
  ["localhost:8086", "Write InfluxDB's address like"],
  ["http://127.0.0.1:1/db/reading", "Write InfluxDB's address like"],
  ["http://127.0.0.1:1/db?rp=week", "Write InfluxDB's address like"],
  ["http://127.0.0.1:1/a%5Cb", "no slash, backslash"],
  ["http://operator:hunter2@127.0.0.1:1", "Leave the login out"],
])("refuses --influx %s", async (address, message) => {
  const { status, stderr } = await sludgetwin("run", plantFile, "--data", path("unused"), "--influx", address);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(stderr).not.toContain("hunter2");
});

describeWithInflux("run --influx", (influx) => {
  const env = { INFLUX_USERNAME: LOGIN.username, INFLUX_PASSWORD_FILE: write("password", `${LOGIN.password}\n`) };

  async function start() {
    const run = await startRun([plantFile], path("data"), { flags: ["--influx", influx.url], env });
    return {
      publish: (readings) => Promise.all(readings.map((reading) => run.send("ditch", reading))),
      stop: () => run.stop("SIGTERM"),
      printed: run.printed,
      logs: () => JSON.stringify(run.logged()),
    };
  }

  it("runs on through an outage and a restart, and ends with each reading and estimate once", async () => {
    const readings = ditchReadings(9);
    const third = Math.floor(readings.length / 3);
    const stored = () => influx.query("sludgetwin", "SELECT sensor, value FROM reading");
    const estimates = ({ printed }) => printed().filter(({ type }) => type === "estimate");

    const first = await start();
    await first.publish(readings.slice(0, third));
    await eventually(async () => expect(await stored()).toHaveLength(third));
    await influx.stop();
    await first.publish(readings.slice(third, 2 * third));
    await eventually(() => expect(first.logs()).toContain("InfluxDB cannot be written to"));
    await eventually(() => expect(Date.parse(estimates(first).at(-1).time)).toBeGreaterThan(readings[third + 30].time));
    expect(await first.stop()).toBe(0);

    const second = await start();
    await second.publish(readings.slice(2 * third));
    await eventually(() => expect(second.logs()).toContain("InfluxDB cannot be written to"));
    await influx.start();
    await eventually(async () => expect(await stored()).toHaveLength(readings.length));
    expect(await stored()).toEqual(readings);
    await eventually(async () => {
      const printed = [first, second].flatMap(estimates).filter(({ parameter }) => parameter === "mu_max_A");
      expect(await influx.query("sludgetwin", "SELECT value FROM estimate WHERE parameter = 'mu_max_A'")).toEqual(
        printed.map(({ time, value }) => ({ time: Date.parse(time), value })),
      );
    });
    expect(await second.stop()).toBe(0);
    expect(second.logs()).toContain("InfluxDB takes points again");
    expect(first.logs() + second.logs()).not.toContain(LOGIN.password);

    vi.stubEnv("INFLUX_USERNAME", LOGIN.username).stubEnv("INFLUX_PASSWORD", LOGIN.password);
    const address = `${influx.url}/sludgetwin/reading?plant=ditch`;
    const replayed = await sludgetwin("replay", plantFile, address, "--json").finally(vi.unstubAllEnvs);
    const live = [first, second].flatMap(estimates).map(({ plant, ...event }) => event);
    expect(estimates({ printed: () => jsonLines(replayed.stdout) }).slice(0, live.length)).toEqual(live);
  }, 240_000);
});

import { expect, it } from "vitest";
import { ditchText } from "../service/ditch.ts";
import { connected, eventually, startRun } from "../service/running.ts";
import { good, storedReadings } from "../service/stored.ts";
import { scratchFolder } from "../support/cli.ts";
import { describeWith, sendAll, series, startMosquitto } from "./mosquitto.ts";

const { path, write } = scratchFolder();
const plant = write("ditch.yaml", ditchText());

describeWith(["mosquitto"], "with Mosquitto", () => {
  it.each(["5", "3.1.1"])("MQTT %s stores each reading once through a kill and a broker's restart", async (version) => {
    const broker = await startMosquitto();
    const data = path(`faults-${version}`);
    const start = () =>
      startRun([plant], data, { flags: ["--mqtt", broker.url, "--mqtt-version", version], login: false });
    const readings = series(3000);
    const first = await start();
    const gateway = await connected(broker.url);
    const flowing = sendAll(gateway, readings.slice(0, 1500));
    await sendAll(gateway, readings.slice(0, 1));
    await first.stop("SIGKILL");
    await flowing;
    await sendAll(gateway, readings.slice(1500, 2000));

    const second = await start();
    await broker.stop();
    await broker.start();
    await sendAll(await connected(broker.url), readings.slice(2000));
    await eventually(() => expect(storedReadings(data).length).toBe(readings.length));
    expect(storedReadings(data)).toEqual(good(readings));
    expect(second.logged()).toContainEqual(expect.objectContaining({ version, resumed: true }));
    expect(await second.stop("SIGTERM")).toBe(0);
  });

  it("is healthy only once the broker has been reached", async () => {
    const broker = await startMosquitto();
    await broker.stop();
    const { health } = await startRun([plant], path("late"), { flags: ["--mqtt", broker.url], login: false });
    expect(await health()).toBe(503);
    await broker.start();
    await eventually(async () => expect(await health()).toBe(200));
  });
});

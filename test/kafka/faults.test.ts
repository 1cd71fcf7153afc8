import { setTimeout as sleep } from "node:timers/promises";
import { connectAsync } from "mqtt";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { HOUR, isoTime, MINUTE } from "../../src/plant/time.ts";
import { ditchReadings, ditchText, START } from "../service/ditch.ts";
import { eventually, launch } from "../service/running.ts";
import { inStore } from "../service/stored.ts";
import { scratchFolder } from "../support/cli.ts";
import { realServers } from "./servers.ts";
import { undisturbed } from "./undisturbed.ts";
import { describeWithServers } from "./with-servers.ts";

const { path, write } = scratchFolder();
const names = Array.from({ length: 20 }, (_, i) => `plant-${i}`);
const files = names.map((name) => write(`${name}.yaml`, ditchText(name)));

// One plant runs long enough for an alert to come and go.
const long = ditchReadings(24);
const short = long.filter(({ time }) => time <= START + 3 * HOUR + 5 * MINUTE);
const readingsOf = (name) => (name === names[0] ? long : short);

const servers = await realServers();

describeWithServers("separate processes on Mosquitto, Kafka and InfluxDB", () => {
  beforeAll(() => servers.start());
  afterAll(() => servers.remove());

  const start = (folder, role, ...flags) =>
    launch([...files, `--data=${path(folder)}`, `--kafka=${servers.kafka}`, `--role=${role}`, ...flags]).healthy();
  const startIngest = () => start("ingest", "ingest", `--mqtt=${servers.mqtt}`);
  const startConsole = () => start("console", "console,alerts", `--influx=${servers.influx}/faults`);

  async function inInflux(query) {
    const url = `${servers.influx}/query?${new URLSearchParams({ db: "faults", q: query })}`;
    const { series = [] } = (await (await fetch(url)).json()).results[0];
    return Object.fromEntries(series.map(({ tags, values }) => [tags.plant, values[0][1]]));
  }

  it("store each reading once, and give the events of an undisturbed run", { timeout: 10 * MINUTE }, async () => {
    let [ingest, screen, a, b] = await Promise.all([
      startIngest(),
      startConsole(),
      start("a", "twin"),
      start("b", "twin"),
    ]);
    const sharedOut = () =>
      eventually(() => {
        expect([...a.plants(), ...b.plants()].sort()).toEqual(names.toSorted());
        expect(Math.min(a.plants().length, b.plants().length)).toBeGreaterThan(0);
      });
    const allWith = (worker) => eventually(() => expect(worker.plants()).toHaveLength(names.length));
    await sharedOut();

    const gateway = await connectAsync(servers.mqtt, { reconnectPeriod: 200 });
    gateway.on("error", () => {});
    onTestFinished(() => gateway.endAsync(true));
    const publish = ({ plant, sensor, time, value }) =>
      gateway.publishAsync(`sludgetwin/${plant}/${sensor}`, JSON.stringify({ time: isoTime(time), value }), { qos: 1 });

    const faults = [
      async function killOneWorker() {
        await a.stop("SIGKILL");
        await allWith(b);
        a = await start("a", "twin");
        await sharedOut();
      },
      async function freezeTheOther() {
        b.signal("SIGSTOP");
        await allWith(a);
        b.signal("SIGCONT");
        await sharedOut();
      },
      async function restartKafka() {
        await servers.stop("kafka");
        for (const each of [ingest, screen, a, b]) await eventually(async () => expect(await each.health()).toBe(503));
        await servers.start("kafka");
        await Promise.all([ingest, screen, a, b].map((each) => each.healthy()));
      },
      async function restartMosquittoAndStopInflux() {
        await servers.stop("mosquitto", "influxdb");
        await servers.start("mosquitto");
      },
      async function killIngestAndConsole() {
        await Promise.all([ingest.stop("SIGKILL"), screen.stop("SIGKILL")]);
        [ingest, screen] = await Promise.all([startIngest(), startConsole()]);
        await servers.start("influxdb");
      },
    ];
    const all = names
      .flatMap((plant) => readingsOf(plant).map((reading, i, { length }) => ({ ...reading, plant, due: i / length })))
      .sort((x, y) => x.due - y.due);
    for (const [phase, fault] of faults.entries()) {
      const due = all.filter((reading) => Math.floor(reading.due * faults.length) === phase);
      // The fault strikes in a burst, and readings trickle on for as long as it lasts.
      const sent = due.splice(0, due.length >> 1).map(publish);
      await sent[sent.length >> 1];
      let isOver = false;
      const struck = fault().finally(() => {
        isOver = true;
      });
      const trickle = async () => {
        for (; !isOver && due.length > 0; await sleep(50)) sent.push(publish(due.shift()));
      };
      await Promise.all([struck, trickle()]);
      await Promise.all([...sent, ...due.map(publish)]);
      // A gateway that is unsure sends some again.
      await Promise.all(
        all
          .filter((reading) => reading.due < phase / faults.length)
          .slice(-200)
          .map(publish),
      );
    }

    const expected = new Map([long, short].map((readings) => [readings, undisturbed(readings)]));
    expect((await expected.get(long)).filter(({ type }) => type === "alert")).not.toEqual([]);
    for (const plant of names) {
      const events = JSON.parse(JSON.stringify(await expected.get(readingsOf(plant))).replaceAll("ditch", plant));
      const stored = () => inStore(path("console"), ({ history }) => history.events(plant, {}));
      await eventually(() => expect(stored().length).toBeGreaterThanOrEqual(events.length));
      expect(stored()).toEqual(events);
      const readings = readingsOf(plant).map((reading) => ({ ...reading, quality: "good" }));
      await eventually(() => expect(inStore(path("console"), ({ log }) => [...log.readings(plant)])).toEqual(readings));
    }
    await eventually(async () =>
      expect(await inInflux("SELECT count(value) FROM reading GROUP BY plant")).toEqual(
        Object.fromEntries(names.map((plant) => [plant, readingsOf(plant).length])),
      ),
    );
    expect(await Promise.all([ingest, screen, a, b].map((each) => each.stop("SIGTERM")))).toEqual([0, 0, 0, 0]);
  });
});

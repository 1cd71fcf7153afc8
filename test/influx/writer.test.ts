import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import fc from "fast-check";
import { Counter, Histogram, Registry } from "prom-client";
import { Subject } from "rxjs";
import { expect, it, onTestFinished } from "vitest";
import { InfluxDatabase } from "../../src/history/influx/database.ts";
import { openRecording } from "../../src/ingest/files/recording.ts";
import { HOUR, isoTime, MINUTE } from "../../src/plant/time.ts";
import { parseUnit } from "../../src/plant/units.ts";
import { feedInflux } from "../../src/service/parts/influx.ts";
import { claimStore } from "../../src/service/store/data-folder.ts";
import { eventually } from "../service/running.ts";
import { scratchFolder } from "../support/cli.ts";
import { AWKWARD_NAMES, describeWithInflux, LOGIN } from "./influxd.ts";

const START = Date.UTC(2026, 2, 2);
const { path } = scratchFolder();
const at = (minutes) => isoTime(START + minutes * MINUTE);
const reading = (sensor, minutes, value = minutes) => ({
  sensor,
  time: START + minutes * MINUTE,
  value,
  quality: "good",
});
const step = (minutes) => ({ type: "fit", time: at(minutes), sensor: "do", measured: null, modelled: 2 });
const POISON = { id: "a", kind: "toxicity", severity: "critical", subject: "nitrifiers", message: "<b> & co" };
const alert = (minutes, state) => ({ type: "alert", time: at(minutes), ...POISON, state });
const alarm = (minutes, state, change) => ({ type: "alarm", time: at(minutes), ...POISON, state, change });

/** A store of the plant `north`, and the part that feeds a database from it. */
function bench(database) {
  const store = claimStore(path(encodeURIComponent(database)));
  onTestFinished(() => store.close());
  const [events, appended] = [new Subject(), new Subject()];
  const logs = [];
  const note = (...parts) => logs.push(JSON.stringify(parts));
  const log = { child: () => log, info: note, warn: note };
  return {
    store,
    logs,
    append(readings) {
      store.log.atomically(() => {
        for (const each of readings) store.log.append("north", each);
      });
      appended.next("north");
    },
    record(list) {
      store.sqlite.atomically(() => store.history.record("north", list));
      for (const event of list) events.next({ plant: "north", event });
    },
    /** Gives the function that stops it. */
    async feed(origin, { login = LOGIN, metrics = new Registry() } = {}) {
      let stop = null;
      const onStop = (part) => {
        stop = part;
      };
      const context = {
        plants: [{ name: "north" }],
        store,
        events,
        appended,
        healthy: () => true,
        metrics,
        log,
        onStop,
      };
      await feedInflux(context, { influx: { target: { origin, database }, login } });
      return stop;
    },
  };
}

async function standIn(answer) {
  const server = createServer((request, response) => text(request).then((body) => answer(response, body.split("\n"))));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

it("stops, and counts nothing as sent, whatever is wrong with the server", async () => {
  const faults = {
    "never answers": () => {},
    "breaks off its answer": (response) => response.writeHead(503, { "content-length": 99 }).write("x"),
    "is a proxy that answers 400": (response) => response.writeHead(400).end("Bad request"),
    "finds even one point too large": (response) => response.writeHead(413).end(),
    "has no room for another database": (response) => response.writeHead(422).end("would exceed limit of 5 databases"),
  };
  // Side by side, since a stop waits some seconds for a server that hangs.
  const stops = Object.entries(faults).map(async ([name, answer]) => {
    const { store, logs, append, feed } = bench(name);
    append([reading("do", 0)]);
    await (await feed(await standIn(answer)))();
    expect(store.sqlite.all("SELECT * FROM influx_cursors"), name).toEqual([]);
    expect(logs, name).toEqual([expect.stringContaining("cannot be written to")]);
  });
  await Promise.all(stops);
});

const hasBad = (lines) => lines.some((line) => line.includes("sensor=bad"));

it.each([
  ["version 2, for a line that it cannot read", hasBad, 400, "unable to parse 'reading': time outside range", 8],
  ["version 3, for a field of another type", hasBad, 400, "parsing failed for write_lp endpoint", 8],
  ["a proxy, for its size", (lines) => lines.length > 3, 413, "", 9],
])("loses no other point when a whole batch is refused by %s", async (name, refuses, status, cause, kept) => {
  const { append, feed, logs } = bench(name);
  const stored = [];
  const origin = await standIn((response, lines) => {
    if (refuses(lines)) return response.writeHead(status).end(cause);
    stored.push(...lines.filter((line) => line.startsWith("reading,")));
    response.writeHead(204).end();
  });
  append(Array.from({ length: 9 }, (_, i) => reading(i === 5 ? "bad" : "do", i)));
  await (await feed(origin))();
  expect(new Set(stored).size).toBe(kept);
  expect(logs).toEqual(cause ? [expect.stringContaining(cause)] : []);
});

describeWithInflux("the writer", (influx) => {
  const count = async (database) => (await influx.query(database, "SELECT count(value) FROM reading"))[0]?.count;

  it("sends a backlog of many batches, and after a restart only what is new", async () => {
    const { append, feed } = bench("backlog");
    append(Array.from({ length: 9000 }, (_, i) => reading("do", i / 60)));
    let stop = await feed(influx.url);
    await eventually(async () => expect(await count("backlog")).toBe(9000));
    await stop();
    await influx.query("backlog", "DROP MEASUREMENT reading");
    append([reading("nh4", 1)]);
    stop = await feed(influx.url);
    await eventually(async () => expect(await count("backlog")).toBe(1));
    await stop();
  });

  it("fills a database again that was dropped, and writing twice changes nothing", async () => {
    const database = 'my "works", $1';
    const { store, append, record, feed } = bench(database);
    const everything = () => influx.query(database, "SELECT * FROM reading, fit, alert, state, condition");
    append([reading("do", 0), reading("do", 1)]);
    record([step(15), alert(30, "firing"), step(45), alert(60, "resolved")]);
    const stop = await feed(influx.url);
    await eventually(async () => expect(await count(database)).toBe(2));
    const first = await everything();
    expect(first).toHaveLength(13);

    await influx.query("", `DROP DATABASE ${JSON.stringify(database)}`);
    await stop();
    await (await feed(influx.url))();
    expect(await everything()).toEqual(first);
    store.sqlite.run("DELETE FROM influx_cursors");
    await (await feed(influx.url))();
    expect(await everything()).toEqual(first);
  });

  it("goes on past points that InfluxDB refuses for good", async () => {
    const { append, record, feed, logs } = bench("conflict");
    await influx.query("", "CREATE DATABASE conflict");
    await influx.write("conflict", [`fit modelled="text" ${START}`]);
    record([step(15)]);
    append([reading("do", 0)]);
    const stop = await feed(influx.url);
    await eventually(() => expect(logs).toEqual([expect.stringContaining("field type conflict")]));
    append([reading("do", 1)]);
    await eventually(async () => expect(await count("conflict")).toBe(2));
    await stop();
  });

  it("keeps everything while its login is wrong, and says what to set", async () => {
    const { append, feed, logs } = bench("login");
    append([reading("do", 0)]);
    await (await feed(influx.url, { login: { ...LOGIN, password: "mistaken" } }))();
    expect(logs).toEqual([expect.stringContaining("Set INFLUX_USERNAME")]);
    expect(logs[0]).not.toContain("mistaken");
    await (await feed(influx.url))();
    expect(await count("login")).toBe(1);
  });

  it("tells at each step what holds, also after a restart", async () => {
    const { record, feed } = bench("standing");
    const selection = { type: "structure", time: at(30), selected: "monod", previous: null, evidence: { monod: 0 } };
    record([
      step(15),
      { type: "status", time: at(30), state: "tracking", message: "Fine." },
      selection,
      alert(45, "firing"),
    ]);
    await (await feed(influx.url))();
    const stop = await feed(influx.url);
    record([
      step(60),
      alarm(75, "shelved", "shelved"),
      alarm(90, "unacknowledged", "unshelved"),
      alert(105, "resolved"),
    ]);
    await stop();
    const states = await influx.query("standing", "SELECT level, critical, structure FROM state");
    expect(states.map(({ level, critical }) => [level, critical]).join(" ")).toBe("1,0 0,0 4,1 4,1 2,0 4,1 0,0");
    expect(states.at(-1).structure).toBe("monod");
    const conditions = await influx.query("standing", "SELECT level FROM condition WHERE kind = 'toxicity'");
    expect(conditions.map(({ level }) => level)).toEqual([4, 4, 2, 4, 0]);
    expect(await influx.query("standing", "SELECT html FROM alert LIMIT 1")).toMatchObject([
      { html: "&lt;b&gt; &amp; co" },
    ]);
  });

  it("gives the messages of the gravest alerts, so that the advice stands beside its cause", async () => {
    const { record, feed } = bench("gravest");
    const firing = (id, kind, severity) => ({ ...alert(0, "firing"), id, kind, severity, message: `${id}.` });
    record([
      firing("Drift", "sensor", "warning"),
      firing("Poison", "toxicity", "critical"),
      firing("Divert", "bypass", "critical"),
    ]);
    await (await feed(influx.url))();
    expect(await influx.query("gravest", "SELECT * FROM state")).toMatchObject([
      { message: "Poison. Divert.", critical: 2, warning: 1 },
    ]);
  });

  it("puts a forecast at the time that it is for, and an action at the time that it was taken", async () => {
    const { record, feed } = bench("times");
    const forecast = { sensor: "do", minutes: 120, value: 2, low: 1, high: 3, modelValue: 2.5 };
    const action = { action: "shelve", alert: "a", minutes: 30, by: "operator", note: "Cleaning" };
    record([
      { type: "forecast", time: at(0), ...forecast },
      { type: "action", time: at(0), at: at(7), ...action },
    ]);
    await (await feed(influx.url))();
    expect(await influx.query("times", "SELECT * FROM forecast")).toEqual([
      { ...forecast, minutes: "120", plant: "north", time: START + 2 * HOUR },
    ]);
    expect(await influx.query("times", "SELECT * FROM action")).toEqual([
      { ...action, plant: "north", plantTime: at(0), time: START + 7 * MINUTE },
    ]);
  });

  it("samples lag, rejections, open alerts and the metrics", async () => {
    const { store, append, record, feed } = bench("health");
    const metrics = new Registry();
    new Counter({ name: "seen_total", help: "-", labelNames: ["plant"], registers: [metrics] }).inc(
      { plant: "north" },
      3,
    );
    new Histogram({ name: "took", help: "-", registers: [metrics] }).observe(0.25);
    const stop = await feed(influx.url, { metrics });
    record([{ type: "status", time: at(0), state: "tracking", message: "Fine." }, alert(15, "firing")]);
    append([reading("do", 40)]);
    store.log.saveClock("north", { ...store.log.clock("north"), now: START + 40 * MINUTE });
    for (const plant of ["north", null])
      store.history.count({ plant, sensor: null, reason: "invalid time", example: "" }, 1);
    await stop();

    const newest = async (what) =>
      (await influx.query("health", `SELECT * FROM ${what} ORDER BY time DESC LIMIT 1`))[0];
    expect(await newest("health")).toMatchObject({
      lagSeconds: 1500,
      critical: 1,
      rejected: 1,
      rejectedFor: "invalid time",
    });
    expect(await influx.query("health", "SELECT * FROM health WHERE readingsPerMinute > 0")).toHaveLength(1);
    expect(await newest("service")).toMatchObject({ schema: 1, healthy: 1, rejected: 2 });
    const last = await influx.query("health", "SELECT last(value) FROM metric GROUP BY metric");
    expect(Object.fromEntries(last.map((row) => [row.metric, row.last]))).toEqual({
      seen_total: 3,
      took_count: 1,
      took_sum: 0.25,
      sludgetwin_influx_backlog: expect.any(Number),
    });
  });

  it("writes awkward names so that the reader finds each sensor's readings again", async () => {
    const { append, feed } = bench("names");
    const readings = AWKWARD_NAMES.map((name, i) => ({ ...reading(name, i), quality: i % 2 ? "uncertain" : "good" }));
    append(readings);
    await (await feed(influx.url))();
    const wanted = AWKWARD_NAMES.map((name) => ({ name, unit: parseUnit("mg/l") }));
    const address = `${influx.url}/names/reading?plant=north`;
    const read = [];
    for await (const batch of (await openRecording([address], wanted, { timezone: "UTC", influxLogin: LOGIN })).batches)
      read.push(...batch);
    expect(read).toEqual(readings);
  });

  it("keeps any text in a tag or a field as text", async () => {
    const signs = fc.constantFrom(..."\\\\\"\"'' ,=$#\n\t{ai1é💧");
    const texts = fc.sample(fc.string({ unit: signs, minLength: 1, maxLength: 8 }), { seed: 1, numRuns: 1000 });
    const database = new InfluxDatabase({ origin: influx.url, database: "text" }, LOGIN, new AbortController().signal);
    await database.create();
    const points = texts.map((text, time) => ({
      measurement: "alert",
      time,
      tags: { subject: text },
      fields: { text, gone: Number.NaN },
    }));
    expect(await database.write(points)).toEqual({ outcome: "written" });
    const printable = texts.map((text) => text.replace(/[\n\t]/g, " "));
    expect(await influx.query("text", "SELECT * FROM /./")).toEqual(
      printable.map((text, time) => ({ time, text, subject: text.replaceAll("\\", "＼") })),
    );
  });
});

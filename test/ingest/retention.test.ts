import { afterEach, expect, it } from "vitest";
import { NEWS_TYPES } from "../../src/alerts/notify/alarm-list.ts";
import { IncidentList } from "../../src/history/incidents/incident-list.ts";
import { Backlog } from "../../src/history/influx/backlog.ts";
import { Retention } from "../../src/history/retention.ts";
import { limitsOfSweep } from "../../src/history/retention-limits.ts";
import { SqliteHistory } from "../../src/history/sqlite-history.ts";
import { Sqlite } from "../../src/ingest/sqlite.ts";
import { SqliteLog } from "../../src/ingest/sqlite-log.ts";
import { DAY, HOUR, isoTime, MINUTE } from "../../src/plant/time.ts";
import { MIGRATIONS, migrate } from "../../src/service/store/formats.ts";

const START = Date.UTC(2024, 2, 1);
const NEVER = Number.POSITIVE_INFINITY;
const ALL = { log: NEVER, events: NEVER };
const opened = [];
afterEach(() => opened.pop().close());

/** A store whose plant `a` has a reading and an event on day 30, and so has moved on from all before. */
function store(fill) {
  const sqlite = new Sqlite(":memory:");
  opened.push(sqlite);
  migrate(sqlite, MIGRATIONS);
  const [log, history] = [new SqliteLog(sqlite), new SqliteHistory(sqlite)];
  const read = (values, { from = START, sensor = "do", quality = "good", plant = "a" } = {}) => {
    for (const [i, value] of values.entries()) log.append(plant, { sensor, time: from + i * MINUTE, value, quality });
  };
  const say = (events, from = START) =>
    history.record(
      "a",
      events.map((event, i) => ({ time: isoTime(from + i * MINUTE), ...event })),
    );
  fill({ read, say, log });
  read([0], { from: START + 30 * DAY, sensor: "late" });
  say([{ type: "status" }], START + 30 * DAY);
  const sweep = (policy, settled = ALL) =>
    new Retention(sqlite, { thinAfter: 7 * DAY, keep: NEVER, ...policy }).sweep("a", START + 30 * DAY, settled);
  const values = (sensor = "do", plant = "a") =>
    [...log.readings(plant)].flatMap((reading) => (reading.sensor === sensor ? reading.value : []));
  return { sqlite, log, read, say, sweep, values, events: (type) => history.events("a", { types: [type] }) };
}

const WAVE = [2, 9, 3, 1, 4, 5];

it("thins each old hour of each sensor to its lowest, highest and last, and leaves the rest alone", async () => {
  const { sweep, values, log } = store(({ read, log }) => {
    read(WAVE);
    read([-99, -99, -99], { quality: "bad", from: START + 10 * MINUTE });
    log.append("a", { tick: START + 20 * MINUTE });
    log.append("a", { action: "acknowledge", at: START });
    read(WAVE, { from: START + HOUR, sensor: "nh4" });
    read(WAVE, { from: START + 23 * DAY, sensor: "recent" });
    read(WAVE, { plant: "b" });
  });
  expect(await sweep()).toEqual({ log: 8, events: 0 });
  expect([values(), values("nh4"), values("recent"), values("do", "b")]).toEqual([
    [9, 1, 5, -99, -99],
    [9, 1, 5],
    WAVE,
    WAVE,
  ]);
  const others = (await log.read("a", 0, 99)).filter(({ entry }) => !entry.sensor);
  expect(others).toMatchObject([{ entry: { action: "acknowledge" } }]);
  expect(await sweep()).toEqual({ log: 0, events: 0 });
});

it("keeps the peaks of each series of events", async () => {
  const { sweep, events } = store(({ say }) => {
    for (const parameter of ["load", "mu_max_A"])
      say(WAVE.map((value) => ({ type: "estimate", parameter, value, identifiable: value !== 9 })));
    for (const minutes of [60, 120]) say(WAVE.map((value) => ({ type: "forecast", sensor: "do", minutes, value })));
    say(WAVE.map((modelled, i) => ({ type: "fit", sensor: "do", modelled, measured: [null, 5, 20, 5, 0, 5][i] })));
  });
  await sweep();
  expect(events("estimate").map(({ value }) => value)).toEqual([9, 9, 1, 1, 5, 5]);
  expect(events("forecast").map(({ value }) => value)).toEqual([9, 9, 1, 1]);
  expect(events("fit").map(({ modelled, measured }) => `${modelled} ${measured}`)).toEqual([
    "9 5",
    "3 20",
    "1 5",
    "4 0",
  ]);
});

it("drops what is past keeping, but for alerts, decisions and all that the outbox reads", async () => {
  const lasting = [...new Set(["alert", "alarm", "advice", "action", "structure", ...NEWS_TYPES])];
  const passing = ["estimate", "forecast", "fit", "respirogram"];
  const { sweep, values, events } = store(({ read, say }) => {
    read(WAVE);
    read(WAVE, { from: START + 15 * DAY });
    say([...lasting, ...passing].map((type) => ({ type })));
  });
  await sweep({ keep: 20 * DAY });
  expect(values()).toEqual([9, 1, 5]);
  expect([...lasting, ...passing].filter((type) => events(type).length > 0)).toEqual(lasting);
});

it("cuts nothing past the checkpoint, and comes back for it and for late readings", async () => {
  const { sweep, values, read } = store(({ read }) => {
    read(WAVE);
    read(WAVE, { from: START + DAY, sensor: "nh4" });
  });
  await sweep({}, { ...ALL, log: 11 });
  expect([values(), values("nh4")]).toEqual([[9, 1, 5], WAVE]);
  await sweep();
  expect(values("nh4")).toEqual([9, 1, 5]);
  read(WAVE, { sensor: "backlog" });
  read([1], { from: START + 30 * DAY });
  await sweep();
  expect(values("backlog")).toEqual([9, 1, 5]);
});

it("never frees the last position for another event", async () => {
  const { sweep, say, sqlite } = store(() => {});
  say([{ type: "fit" }]);
  await sweep({ keep: 7 * DAY });
  say([{ type: "alert" }]);
  expect(sqlite.first("SELECT position FROM events WHERE type = 'alert'").position).toBe(3);
});

it("waits for InfluxDB and for an incident's copy, and counts ages from no later than the wall clock", () => {
  const { sqlite, say } = store(({ read }) => read(WAVE));
  const influx = { origin: "http://127.0.0.1:8086", database: "plants" };
  expect(limitsOfSweep(sqlite, "a", 5)).toEqual({ now: START + 30 * DAY, settled: { log: 5, events: NEVER } });
  expect(limitsOfSweep(sqlite, "a", 5, influx).settled).toEqual({ log: 0, events: 0 });
  const backlog = new Backlog(sqlite, influx);
  backlog.settle(backlog.next());
  expect(limitsOfSweep(sqlite, "a", 5, influx).settled).toEqual({ log: 5, events: 1 });

  say([{ type: "status" }], Date.now() + 900 * DAY);
  expect(limitsOfSweep(sqlite, "a", 5).now).toBeLessThanOrEqual(Date.now());
  const incident = { plant: "a", id: "x", start: START, end: null, alerts: [], reached: { time: START, offset: 3 } };
  new IncidentList(sqlite).save(incident, START, []);
  expect(limitsOfSweep(sqlite, "a", 5).now).toBe(START);
});

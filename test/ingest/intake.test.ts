import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { Intake } from "../../src/ingest/intake.ts";
import { Sqlite } from "../../src/ingest/sqlite.ts";
import { LOG_TABLES, SqliteLog } from "../../src/ingest/sqlite-log.ts";
import { PlantModel } from "../../src/model/plant-model.ts";
import { DAY, HOUR, MINUTE, SECOND } from "../../src/plant/time.ts";
import { ResumableTwin } from "../../src/service/workers/resumable-twin.ts";
import { ditchPlant, ditchReadings, START } from "../service/ditch.ts";

const plant = ditchPlant("ditch", "5 s");
const NOW = START + 100 * DAY;

beforeEach(() => vi.useFakeTimers({ now: NOW }));
afterEach(() => vi.useRealTimers());

function newLog() {
  const sqlite = new Sqlite(":memory:");
  sqlite.execute(LOG_TABLES);
  return { sqlite, writer: new SqliteLog(sqlite) };
}

function started({ writer } = newLog()) {
  const log = { info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const refusals = { count: vi.fn() };
  const intake = new Intake({ plants: [plant], writer, refusals, log });
  intake.start();
  /** Gives each message's error, if it has one. */
  const take = async (...messages) => {
    const base = { plant: "ditch", sensor: "do", value: 1, quality: "good" };
    const answers = messages.map((message) => new Promise((done) => intake.take({ ...base, ...message }, done)));
    await vi.advanceTimersByTimeAsync(0);
    return Promise.all(answers);
  };
  const entries = async () => (await writer.read("ditch", 0, 1e6)).map(({ entry }) => entry);
  const ticks = async () => (await entries()).flatMap(({ tick }) => (tick ? (tick - START) / SECOND : []));
  return { intake, log, refusals, take, entries, ticks };
}

it("ticks from the first reading on: just after the wait, then every 30 s, until readings are back", async () => {
  const { take, ticks } = started();
  await vi.advanceTimersByTimeAsync(HOUR);
  await take({ time: START });
  await vi.advanceTimersByTimeAsync(70 * SECOND);
  await take({ time: START + 100 * SECOND });
  await vi.advanceTimersByTimeAsync(3 * SECOND);
  await take({ time: START - HOUR });
  await vi.advanceTimersByTimeAsync(3 * SECOND);
  expect(await ticks()).toEqual([5.1, 35.1, 65.1, 105.1]);
});

it("does not count the time for which the service was down", async () => {
  const stored = newLog();
  const before = started(stored);
  await before.take({ time: START });
  await vi.advanceTimersByTimeAsync(10 * SECOND);
  before.intake.stop();
  await vi.advanceTimersByTimeAsync(DAY);
  const { ticks } = started(stored);
  await vi.advanceTimersByTimeAsync(10 * SECOND);
  expect(await ticks()).toEqual([5.1, 10.2]);
});

it("lets the twin see that a whole plant has gone silent", async () => {
  const { take, entries } = started();
  await take(...ditchReadings(1));
  await vi.advanceTimersByTimeAsync(2 * HOUR);
  const twin = new ResumableTwin(new PlantModel(plant));
  const events = (await entries()).flatMap((entry) => twin.advance([entry]).events);
  expect(events).toContainEqual(expect.objectContaining({ type: "alert", kind: "sensor", state: "firing" }));
});

it("stores an exact duplicate once, a correction as well, and equal bare numbers 1 ms apart", async () => {
  const { take, entries } = started();
  await take({ time: NOW }, { time: NOW }, { time: NOW, value: 2 }, {}, {});
  expect((await entries()).map(({ time, value }) => `${time - NOW}: ${value}`)).toEqual([
    "0: 1",
    "0: 2",
    "1: 1",
    "2: 1",
  ]);
});

it("lets plant time run ahead of the wall clock, by up to a day at a time", async () => {
  const { take, entries, refusals } = started();
  await take(...[1, 2, 3, 4.5].map((days) => ({ time: NOW + days * DAY })));
  expect(await entries()).toHaveLength(3);
  expect(refusals.count.mock.calls).toMatchObject([[{ reason: "time far in the future" }, NOW]]);
});

it("counts every refusal of a flood, and logs few", async () => {
  const { take, log, refusals } = started();
  const refusal = { reason: "malformed payload", example: "" };
  await take(...Array(5000).fill(refusal));
  await vi.advanceTimersByTimeAsync(MINUTE);
  await take(refusal);
  expect(refusals.count).toHaveBeenCalledTimes(5001);
  expect(log.warn.mock.calls.map(([{ unlogged }]) => unlogged)).toEqual([undefined, 4999]);
});

it("acknowledges nothing while the disk is full, and recovers", async () => {
  const stored = newLog();
  const { intake, take, entries, log } = started(stored);
  const readings = Array.from({ length: 500 }, (_, i) => ({ time: START + i }));
  stored.sqlite.execute("PRAGMA max_page_count = 1");
  expect((await take(...readings)).map((error) => error?.message)).toEqual(
    readings.map(() => expect.stringMatching(/full/)),
  );
  expect([intake.storing, await entries(), stored.writer.clock("ditch").now]).toEqual([false, [], null]);
  expect(log.error).toHaveBeenCalledOnce();

  stored.sqlite.execute("PRAGMA max_page_count = 100000");
  expect(await take(...readings)).toEqual(readings.map(() => undefined));
  expect(intake.storing).toBe(true);
  expect(await entries()).toHaveLength(500);
});

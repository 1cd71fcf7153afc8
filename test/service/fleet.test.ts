import { pino } from "pino";
import { Registry } from "prom-client";
import { expect, it, onTestFinished, vi } from "vitest";
import { PlantModel } from "../../src/model/plant-model.ts";
import { isoTime, MINUTE } from "../../src/plant/time.ts";
import { Shutdown } from "../../src/service/shutdown.ts";
import { claimStore, readStore } from "../../src/service/store/data-folder.ts";
import { formatOf, MIGRATIONS } from "../../src/service/store/formats.ts";
import { Fleet } from "../../src/service/workers/fleet.ts";
import { LogFollower } from "../../src/service/workers/log-follower.ts";
import { ResumableTwin } from "../../src/service/workers/resumable-twin.ts";
import { scratchFolder } from "../support/cli.ts";
import { ditchPlant, ditchReadings, START } from "./ditch.ts";
import { eventually } from "./running.ts";

const { path } = scratchFolder();
const silent = pino({ enabled: false });
const model = new PlantModel(ditchPlant());
const readings = ditchReadings(3).map((reading) => ({ ...reading, quality: "good" }));

function storeIn(name) {
  const store = claimStore(path(name));
  onTestFinished(() => store.close());
  return store;
}

it("upgrades a store step by step, and keeps a whole format when a step fails", () => {
  const folder = path("old");
  const old = claimStore(folder);
  old.log.atomically(() => old.log.append("a", readings[0]));
  old.close();
  const add = (column) => (sqlite) => sqlite.execute(`ALTER TABLE events ADD COLUMN ${column}`);
  const broken = (sqlite) => {
    add("second")(sqlite);
    throw new Error("the disk is full");
  };
  const newest = [...MIGRATIONS, add("first"), add("second")];

  expect(() => readStore(folder, newest)).toThrow(/older format/);
  expect(() => claimStore(folder, [...MIGRATIONS, add("first"), broken])).toThrow(/the disk is full/);
  // Either column would be refused if it were there already.
  const upgraded = claimStore(folder, newest);
  expect([formatOf(upgraded.sqlite), [...upgraded.log.readings("a")]]).toEqual([newest.length, [readings[0]]]);
  upgraded.close();
  for (const open of [claimStore, readStore]) expect(() => open(folder)).toThrow(/newer sludgetwin/);
});

it.each(["for (;;);", "process.exit(1)"])(
  "replaces a thread that does %s, and moves the culprit away",
  async (fault) => {
    const script = `import { parentPort, threadId } from "node:worker_threads";
    const open = new Set();
    parentPort.on("message", ({ plant, batch }) => {
      if (batch && plant === "culprit") { ${fault} }
      if (batch && !open.has(plant)) return parentPort.postMessage({ error: new Error("restarted") });
      open.add(plant);
      const events = batch?.map(({ tick }) => ({ type: "status", time: new Date(tick).toISOString(), threadId }));
      const snapshot = { version: 1, fingerprint: "", state: new Uint8Array(1) };
      parentPort.postMessage({ result: batch ? { taken: batch.length, events, causes: [], snapshot } : "new" });
    });`;
    const { log, results, history } = storeIn(fault);
    const metrics = new Registry();
    const threads = { stuckAfter: 1500, script: new URL(`data:text/javascript,${encodeURIComponent(script)}`) };
    const fleet = new Fleet({ reader: log, results, metrics, log: silent, threads, firstRetry: 100 });
    onTestFinished(() => fleet.stop());
    const sound = ["a", "b", "c", "d"];
    for (const name of ["culprit", ...sound]) fleet.add({ name, file: { name, text: "" } });
    const failures = async () => Number(/failures_total\{plant="culprit"\} (\d+)/.exec(await metrics.metrics())?.[1]);

    for (const tick of [1, 2, 3]) {
      for (const name of ["culprit", ...sound]) {
        log.atomically(() => log.append(name, { tick }));
        fleet.wake(name);
      }
      await eventually(() =>
        expect(sound.map((name) => history.events(name, {}).length)).toEqual(sound.map(() => tick)),
      );
      const seen = (await failures()) || 0;
      if (tick < 3) await eventually(async () => expect(await failures()).toBeGreaterThan(tick === 1 ? 0 : seen));
    }
    // Its later failures cost no sound plant its thread.
    for (const name of sound) expect(history.events(name, {})[2].threadId).toBe(history.events(name, {})[1].threadId);
    expect(await metrics.metrics()).toContain('sludgetwin_twin_up{plant="culprit"} 0');
  },
);

it("gives the same events, as soon, from a twin that rests between its steps", async () => {
  const awake = new ResumableTwin(model);
  const resting = new ResumableTwin(model);
  const { log, results } = storeIn("resting");
  const thread = {
    open() {},
    advance: vi.fn(async (_, batch) => ({ ...resting.advance(batch), restsUntil: resting.rest() })),
  };
  const [expected, given] = [[], []];
  const follower = new LogFollower({
    ...{ plant: model.plant, thread: () => thread, reader: log, results, log: silent },
    advanced: (_entries, events) => given.push(...events),
    failed: (error) => expect.fail(error),
  });
  for (const reading of readings) {
    expected.push(...awake.advance([reading]).events);
    log.atomically(() => log.append("ditch", reading));
    follower.wake();
    await vi.waitUntil(() => !follower.isBehind, { timeout: MINUTE, interval: 1 });
    expect(given).toEqual(expected);
  }
  expect(given.at(-1).time).toBe(isoTime(START + 180 * MINUTE));
  expect(thread.advance.mock.calls.length).toBeLessThan(readings.length / 4);
});

it("saves a twin that has long been silent, and starts afresh from a damaged checkpoint", () => {
  const twin = new ResumableTwin(model);
  const turns = [0, 30, 61].map((minutes) => twin.advance([{ tick: START + minutes * MINUTE }]));
  expect(turns.map(({ events, snapshot }) => [events.length, snapshot !== undefined])).toEqual([
    [0, true],
    [0, false],
    [0, true],
  ]);
  const { snapshot } = turns[2];
  expect(new ResumableTwin(model, snapshot).beginning).toBe("resumed");
  expect(new ResumableTwin(model, { ...snapshot, state: snapshot.state.subarray(0, 20) }).beginning).toBe("damaged");
});

it("stops every part once, the last first, though one fails and one hangs", async () => {
  const { onStop, stop } = new Shutdown(silent, 10);
  const stopped = [];
  onStop(() => stopped.push("store"));
  onStop(() => new Promise(() => {}));
  onStop(() => expect.fail("broken"));
  onStop(() => stopped.push("broker"));
  await Promise.all([stop(), stop()]);
  expect(stopped).toEqual(["broker", "store"]);
});

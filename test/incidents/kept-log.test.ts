import fc from "fast-check";
import { expect, it } from "vitest";
import { KeptLog } from "../../src/history/incidents/kept-log.ts";
import { INCIDENT_TABLES } from "../../src/history/incidents/tables.ts";
import { DAWN, Waypoints } from "../../src/history/incidents/waypoints.ts";
import { Sqlite } from "../../src/ingest/sqlite.ts";
import { DAY, HOUR } from "../../src/plant/time.ts";

function tables() {
  const sqlite = new Sqlite(":memory:");
  sqlite.execute(INCIDENT_TABLES);
  return sqlite;
}

it("gives each kept stretch back after the live log has gone, however the stretches overlap", async () => {
  const stretch = fc.tuple(fc.nat(9000), fc.nat(6000)).map(([after, length]) => [after, after + length]);
  const all = Array.from({ length: 5000 }, (_, i) => ({ offset: 3 * i + 2, entry: { tick: i } }));
  const holds = fc.asyncProperty(fc.array(stretch, { minLength: 1, maxLength: 4 }), async (stretches) => {
    let live = all;
    const read = async (_, after, limit) => live.filter(({ offset }) => offset > after).slice(0, limit);
    const log = new KeptLog(tables(), { read });
    for (const [after, last] of stretches) await log.keep("works", after, last);
    live = [];
    for (const [after, last] of stretches) {
      const found = [];
      for await (const batch of log.entries("works", after, last)) found.push(...batch.map(({ tick }) => tick));
      const expected = all.filter(({ offset }) => offset > after && offset <= last).map(({ entry }) => entry.tick);
      expect(found.join()).toBe(expected.join());
    }
  });
  await fc.assert(holds, { seed: 3, numRuns: 20 });
});

it("keeps a dozen checkpoints however long a plant runs, beside those that are pinned", () => {
  const sqlite = tables();
  const waypoints = new Waypoints(sqlite);
  const saved = { version: 1, fingerprint: "f", state: Buffer.from("state") };
  waypoints.add("works", { offset: 0, time: DAWN }, undefined, "{}");
  for (let offset = 1; offset <= 8 * 60; offset++) {
    const time = offset * 3 * HOUR;
    waypoints.add("works", { offset, time }, saved);
    if (offset === 21) waypoints.pin("works", { offset, time });
    waypoints.thin("works", time);
  }
  expect(sqlite.first("SELECT count(state) AS kept FROM waypoints").kept).toBeLessThanOrEqual(14);
  expect(waypoints.resumableBefore("works", 60 * DAY - 6 * HOUR).time).toBe(60 * DAY - 9 * HOUR);
  expect(waypoints.resumableBefore("works", 55.5 * DAY).time).toBe(55 * DAY);
  expect(waypoints.saved("works", waypoints.resumableBefore("works", 30 * DAY))).toEqual(saved);
  expect(waypoints.resumableBefore("works", 30 * DAY).offset).toBe(21);
});

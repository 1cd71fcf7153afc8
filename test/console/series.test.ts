import fc from "fast-check";
import { expect, it } from "vitest";
import { DAY } from "../../src/plant/time.ts";
import { at, minute, reading, scriptedTwin } from "./scripted-twin.ts";

const DAYS = 24 * 60;
const seriesOf = (twin, from, to, points = 1000) =>
  twin.get(`plants/south/series?from=${minute(from)}&to=${minute(to)}&points=${points}`);

it("keeps the lowest and highest reading of every bucket, however late they come and however long the span", async () => {
  const twin = await scriptedTwin();
  const stored = [];
  const spans = fc.constantFrom(90, 2 * DAYS, 9 * DAYS, 400 * DAYS, 4000 * DAYS);
  const readings = fc.array(fc.tuple(fc.double({ min: 0, max: 1, noNaN: true }), fc.integer()), { minLength: 5 });
  const holds = fc.asyncProperty(spans, fc.integer({ min: 2, max: 300 }), readings, async (span, points, added) => {
    stored.push(...added.map(([share, value]) => reading(Math.round(share * span), value / 7)));
    twin.append("south", ...stored.slice(-added.length));
    const { seconds, series } = await seriesOf(twin, 0, span, points);
    const [{ time, low, high }] = series;
    const bucketOf = (instant) => Math.floor(instant / 1000 / seconds);
    const buckets = time.map((text) => bucketOf(Date.parse(text)));
    expect(buckets).toEqual([...new Set(buckets)].sort((a, b) => a - b));
    expect(buckets.length).toBeLessThanOrEqual(points);
    for (const { time: when } of stored.filter((each) => each.time <= at(span)))
      expect(buckets).toContain(bucketOf(when));
    // The last bucket may reach past the end.
    for (const [i, bucket] of buckets.slice(0, -1).entries()) {
      const values = stored.filter((each) => bucketOf(each.time) === bucket).map(({ value }) => value);
      expect(low[i] - Math.min(...values)).toBeCloseTo(0, 4);
      expect(high[i] - Math.max(...values)).toBeCloseTo(0, 4);
    }
  });
  await fc.assert(holds, { seed: 1, numRuns: 25 });
});

it.each([60, 30 * DAYS])("leaves out bad readings and what is not identifiable, over %d minutes", async (span) => {
  const twin = await scriptedTwin();
  const estimate = { type: "estimate", parameter: "load", unit: "-" };
  const forecast = { type: "forecast", time: minute(15), sensor: "nh4" };
  twin.append("south", reading(15, 2), { ...reading(16, 999), quality: "bad" }, { tick: at(17) });
  twin.append("north", reading(15, 50));
  twin.emit(
    "south",
    { ...estimate, time: minute(15), value: 1, low: 0.5, high: 1.5, healthy: 1.25, identifiable: true },
    { type: "fit", time: minute(15), sensor: "nh4", measured: null, modelled: 3 },
    { ...forecast, minutes: 30, value: 4 },
    { ...forecast, minutes: 120, value: 40 },
    { ...estimate, time: minute(30), value: 9, low: 0, high: 99, identifiable: false },
  );
  const { series } = await seriesOf(twin, 0, span);
  expect(Object.fromEntries(series.map(({ kind, name, low, high }) => [`${kind} ${name}`, [...low, ...high]]))).toEqual(
    {
      "reading nh4": [2, 2],
      "modelled nh4": [3, 3],
      "forecast nh4": [4, 4],
      "estimate load": [1, 1],
      "interval load": [0.5, 1.5],
      "healthy load": [1.25, 1.25],
    },
  );
});

it("forgets what is older than the store keeps", async () => {
  const twin = await scriptedTwin({ keep: 20 * DAY });
  twin.append("south", reading(0, 1), reading(25 * DAYS, 2));
  twin.emit("south", { type: "status", time: minute(40 * DAYS), state: "tracking", message: "" });
  expect((await seriesOf(twin, 0, 40 * DAYS)).series).toMatchObject([{ high: [2] }]);
});

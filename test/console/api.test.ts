import { once } from "node:events";
import { get } from "node:http";
import { createInterface } from "node:readline";
import { describe, expect, it, onTestFinished } from "vitest";
import { WhatIfQueue } from "../../src/service/what-if-queue.ts";
import { at, minute, reading, scriptedTwin } from "./scripted-twin.ts";

const fitAt = (when, sensor = "nh4") => ({ type: "fit", time: minute(when), sensor, measured: when, modelled: 1 });
const status = (when) => ({ type: "status", time: minute(when), state: "tracking", message: "" });
const json = async (url) => (await fetch(url)).json();

async function open(url, headers = {}) {
  const [response] = await once(get(url, { headers }), "response");
  onTestFinished(() => response.destroy());
  return response.on("error", () => {});
}

async function readUntil(response, last) {
  const events = [];
  for await (const line of createInterface({ input: response }).on("error", () => {})) {
    if (line.startsWith("data: ")) events.push(JSON.parse(line.slice(6)));
    if (events.at(-1)?.time === minute(last)) break;
  }
  return events;
}

describe("queries", () => {
  it("tells whether the service is healthy", async () => {
    const twin = await scriptedTwin();
    expect((await fetch(`${twin.url}/healthz`)).status).toBe(200);
    twin.healthy = false;
    expect((await fetch(`${twin.url}/healthz`)).status).toBe(503);
  });

  it("lists the plants and the rejected messages", async () => {
    const twin = await scriptedTwin();
    const rejection = { plant: null, sensor: null, reason: "unknown topic", count: 1, example: "a/b" };
    twin.store.history.count(rejection, at(1));
    twin.emit("south", status(4), fitAt(5));
    const { plants } = await json(`${twin.url}/api/v1/plants`);
    const sensors = [
      { name: "nh4", unit: "mg/l", measures: "tank.S_NH" },
      { name: "q", unit: "m3/h", measures: null },
      { name: "gate", unit: "-", measures: null },
    ];
    expect(plants[0].newest).toBeNull();
    expect(plants[1]).toEqual({
      name: "south",
      timezone: "UTC",
      newest: minute(5),
      sensors,
      status: status(4),
      alarms: [],
    });
    expect(await json(`${twin.url}/api/v1/rejections`)).toEqual({ rejections: [{ ...rejection, last: minute(1) }] });
  });

  it("describes a plant, with its limit in the unit of the probe that it bears on", async () => {
    expect(await (await scriptedTwin()).get("plants/south")).toMatchObject({
      tanks: [
        { name: "anoxic", volume: 100, aerated: false },
        { name: "tank", aerated: true },
      ],
      recycles: [{ from: "tank", to: "anoxic", flow: 1200 }],
      sensors: [
        { place: "tank", quantity: "S_NH", limit: 4 },
        { place: "influent", quantity: "flow", limit: null },
        { place: "basin", quantity: "inlet" },
      ],
      limits: [{ quantity: "effluent.S_NH", limit: 4 }],
      protection: { calamityBasin: 100, bypass: true },
    });
  });

  it("lists the newest step of each alarm that is not back to normal", async () => {
    const twin = await scriptedTwin();
    const step = (id, state) => ({ type: "alarm", time: minute(1), id, state });
    twin.emit("south", step("a", "unacknowledged"), step("b", "unacknowledged"), step("a", "acknowledged"));
    twin.emit("south", step("b", "normal"));
    twin.emit("north", step("a", "shelved"));
    expect(await twin.get("plants/south/alarms")).toEqual({ alarms: [step("a", "acknowledged")] });
  });

  it("selects events by time and type, and says when there are more", async () => {
    const twin = await scriptedTwin();
    twin.emit("south", fitAt(1), fitAt(2), status(2), fitAt(3), fitAt(4));
    const events = (query) => json(`${twin.url}/api/v1/plants/south/events?${query}`);
    const span = `from=${minute(2)}&to=${minute(3)}`;
    expect(await events(span)).toEqual({ events: [fitAt(2), status(2), fitAt(3)], truncated: false });
    expect((await events("from=2026-03-02T01:04:00+01:00")).events).toEqual([fitAt(4)]);
    expect(await events("types=status,alert&limit=1")).toEqual({ events: [status(2)], truncated: false });
    expect(await events("limit=2")).toEqual({ events: [fitAt(3), fitAt(4)], truncated: true });
  });

  it.each([
    ["west/events", 404, 'no plant "west"'],
    ["south/events?from=yesterday", 400, "from must be a time"],
    ["south/events?types=fits", 400, "types must be a list of"],
    ["south/events?limit=0", 400, "limit must be a whole number"],
    ["south/events?since=1", 400, '"since" is not known here.'],
    ["%zz", 400, "Write a % in it as %25."],
    ["south/series", 400, "from must be a time"],
    [`south/series?from=${minute(2)}&to=${minute(1)}`, 400, "from must not be later"],
    ["south/stream?from=2026-03-02", 400, "from must be a time"],
  ])("refuses %s", async (path, code, reason) => {
    const response = await fetch(`${(await scriptedTwin()).url}/api/v1/plants/${path}`);
    expect([response.status, await response.json()]).toEqual([code, { error: expect.stringContaining(reason) }]);
  });
});

describe("the stream", () => {
  it("goes from a long history to live events of its own plant, with no gap", async () => {
    const twin = await scriptedTwin();
    const past = Array.from({ length: 6000 }, (_, i) => fitAt(Math.floor(i / 1500), `sensor ${i}`));
    twin.emit("south", ...past);
    const response = await open(`${twin.url}/api/v1/plants/south/stream?from=1970-01-01T00:00:00Z`);
    const read = readUntil(response, 11);
    twin.emit("south", fitAt(10));
    await expect.poll(() => twin.live.observed, { timeout: 60_000 }).toBe(true);
    twin.emit("north", status(10));
    twin.emit("south", fitAt(11));
    expect(await read).toEqual([...past, fitAt(10), fitAt(11)]);
  });

  it("resumes from the instant of the last event seen", async () => {
    const twin = await scriptedTwin();
    twin.emit("south", fitAt(1), fitAt(2), status(2), fitAt(3));
    const response = await open(`${twin.url}/api/v1/plants/south/stream?from=${minute(0)}`, {
      "last-event-id": minute(2),
    });
    expect(await readUntil(response, 3)).toEqual([fitAt(2), status(2), fitAt(3)]);
  });

  it("buffers nothing for a reader that falls behind, and loses nothing", async () => {
    const twin = await scriptedTwin();
    const response = await open(`${twin.url}/api/v1/plants/south/stream`);
    const flood = Array.from({ length: 3000 }, (_, i) => fitAt(i, "x".repeat(1000)));
    expect(twin.live.observed).toBe(true);
    twin.emit("south", ...flood);
    expect(twin.live.observed).toBe(false);
    const seen = new Set((await readUntil(response, 2999)).map(({ time }) => time));
    expect([...seen]).toEqual(flood.map(({ time }) => time));
  });

  it("sends the newest readings, then each as it is stored, and only the newest of a flood", async () => {
    const twin = await scriptedTwin();
    twin.append("south", reading(1, 1), reading(2, 2), reading(1, 7, "q"));
    const response = await open(`${twin.url}/api/v1/plants/south/stream?readings=true`);
    const lines = createInterface({ input: response })
      .on("error", () => {})
      [Symbol.asyncIterator]();
    const next = async () => {
      while ((await lines.next()).value !== "event: readings");
      const { now, complete, readings } = JSON.parse((await lines.next()).value.slice(6));
      return readings.length > 0 ? [now, complete, readings.map(({ value }) => value)] : next();
    };
    expect(await next()).toEqual([minute(2), false, [2, 7]]);
    twin.append("north", reading(3, 99));
    twin.append("south", reading(3, 3), reading(0, 0), { tick: at(4) });
    expect(await next()).toEqual([minute(4), true, [3, 0]]);
    twin.append("south", ...Array.from({ length: 1500 }, (_, i) => reading(5 + i, i)));
    expect(await next()).toEqual([minute(1504), false, [1499, 7]]);
    response.destroy();
    await expect.poll(() => twin.appended.observed, { timeout: 60_000 }).toBe(false);
  });

  it("lets go of a reader that has left", async () => {
    const twin = await scriptedTwin();
    const response = await open(`${twin.url}/api/v1/plants/south/stream`);
    expect(twin.live.observed).toBe(true);
    response.destroy();
    await expect.poll(() => twin.live.observed, { timeout: 60_000 }).toBe(false);
  });
});

describe("actions", () => {
  it("go to the plant's log with the wall time", async () => {
    const twin = await scriptedTwin();
    const shelve = { action: "shelve", alert: "a", minutes: 60, note: "Probe is being cleaned" };
    expect((await twin.post("plants/south/actions", shelve)).status).toBe(202);
    expect(twin.actions).toEqual([{ plant: "south", ...shelve, by: "operator", at: expect.closeTo(Date.now(), -6) }]);
  });

  it.each([
    ["actions", { action: "shelve", alert: "a", minutes: 60 }, 400, "note"],
    ["actions", { action: "explode" }, 400, "action must be one of acknowledge, shelve,"],
    ["actions", { action: "acknowledge" }, 400, "alert is missing."],
    ["actions", { action: "acknowledge", alert: 1 }, 400, "alert must be a string."],
    ["actions", null, 400, "action"],
    ["what-if", [], 400, "must be a JSON object"],
    ["what-if", { hours: 1e9 }, 400, "hours must be a number from"],
    ["what-if", { hours: 2, divert: "river" }, 400, "divert must be one of"],
    ["what-if", { hours: 2 }, 422, "no readings yet"],
  ])("refuses %s of %j", async (path, body, code, reason) => {
    const twin = await scriptedTwin();
    const response = await twin.post(`plants/south/${path}`, body);
    expect([response.status, await response.json()]).toEqual([code, { error: expect.stringContaining(reason) }]);
    expect(twin.actions).toEqual([]);
  });
});

it("sends a what-if on a recorded incident to the command that can answer it", async () => {
  const response = await (await scriptedTwin({ readOnly: true })).post("plants/south/what-if", { hours: 2 });
  expect([response.status, await response.json()]).toEqual([
    422,
    { error: expect.stringMatching(/incidents what-if/) },
  ]);
});

it("refuses a fifth what-if at once, and has room again once the others are answered", async () => {
  const queue = new WhatIfQueue({ checkpoint: async () => undefined });
  const ask = () => queue.ask({ name: "south" }, { hours: 1 }).catch((error) => error.statusCode ?? error.name);
  expect(await Promise.all(Array.from({ length: 5 }, ask))).toEqual([...Array(4).fill("InputError"), 503]);
  expect(await ask()).toBe("InputError");
});

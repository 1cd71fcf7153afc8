import { once } from "node:events";
import { get } from "node:http";
import { createInterface } from "node:readline";
import { describe, expect, it, onTestFinished } from "vitest";
import { minute, mockTwin } from "./mock-twin.ts";

const fitAt = (at, sensor = "nh4") => ({ type: "fit", time: minute(at), sensor, measured: at, modelled: 1 });
const status = (at) => ({ type: "status", time: minute(at), state: "tracking", message: "" });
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
    const twin = await mockTwin();
    expect((await fetch(`${twin.url}/healthz`)).status).toBe(200);
    twin.healthy = false;
    expect((await fetch(`${twin.url}/healthz`)).status).toBe(503);
  });

  it("lists the plants and the rejected messages", async () => {
    const twin = await mockTwin();
    const rejection = { plant: null, sensor: null, reason: "unknown topic", count: 2, example: "a/b" };
    twin.rejections = [{ ...rejection, last: Date.parse(minute(1)) }];
    twin.emit("south", fitAt(5));
    const { plants } = await json(`${twin.url}/api/v1/plants`);
    const sensors = [{ name: "nh4", unit: "mg/l", measures: "tank.S_NH" }];
    expect(plants[0].newest).toBeNull();
    expect(plants[1]).toEqual({ name: "south", timezone: "UTC", newest: minute(5), sensors });
    expect(await json(`${twin.url}/api/v1/rejections`)).toEqual({ rejections: [{ ...rejection, last: minute(1) }] });
  });

  it("selects events by time and type, and says when there are more", async () => {
    const twin = await mockTwin();
    twin.emit("south", fitAt(1), fitAt(2), status(2), fitAt(3), fitAt(4));
    const events = (query) => json(`${twin.url}/api/v1/plants/south/events?${query}`);
    const span = `from=${minute(2)}&to=${minute(3)}`;
    expect(await events(span)).toEqual({ events: [fitAt(2), status(2), fitAt(3)], truncated: false });
    expect(await events("types=status,alert&limit=1")).toEqual({ events: [status(2)], truncated: false });
    expect(await events("limit=2")).toEqual({ events: [fitAt(3), fitAt(4)], truncated: true });
  });

  it.each([
    ["west/events", 404, 'no plant "west"'],
    ["south/events?from=yesterday", 400, "from must be a time"],
    ["south/events?types=fits", 400, "types must be a list of"],
    ["south/events?limit=0", 400, "limit must be a whole number"],
    ["south/events?since=1", 400, "since"],
    ["south/stream?from=2026-03-02", 400, "from must be a time"],
  ])("refuses %s", async (path, code, reason) => {
    const response = await fetch(`${(await mockTwin()).url}/api/v1/plants/${path}`);
    expect([response.status, await response.json()]).toEqual([code, { error: expect.stringContaining(reason) }]);
  });

  it("answers only to its own names, under a strict content security policy", async () => {
    const { url } = await mockTwin();
    const answer = (host) => open(`${url}/api/v1/plants`, { host });
    for (const host of ["localhost:9000", "127.0.0.1", "[::1]:80"]) expect((await answer(host)).statusCode).toBe(200);
    for (const host of ["example.test", "localhost.example.test"]) expect((await answer(host)).statusCode).toBe(403);
    expect((await fetch(url)).headers.get("content-security-policy")).toMatch(/^default-src 'none'(?!.*unsafe)/);
  });
});

describe("the stream", () => {
  it("goes from a long history to live events of its own plant, with no gap", async () => {
    const twin = await mockTwin();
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
    const twin = await mockTwin();
    twin.emit("south", fitAt(1), fitAt(2), status(2), fitAt(3));
    const response = await open(`${twin.url}/api/v1/plants/south/stream?from=${minute(0)}`, {
      "last-event-id": minute(2),
    });
    expect(await readUntil(response, 3)).toEqual([fitAt(2), status(2), fitAt(3)]);
  });

  it("buffers nothing for a reader that falls behind, and loses nothing", async () => {
    const twin = await mockTwin();
    const response = await open(`${twin.url}/api/v1/plants/south/stream`);
    const flood = Array.from({ length: 10_000 }, (_, i) => fitAt(i, "x".repeat(1000)));
    expect(twin.live.observed).toBe(true);
    twin.emit("south", ...flood);
    expect(twin.live.observed).toBe(false);
    const seen = new Set((await readUntil(response, 9999)).map(({ time }) => time));
    expect([...seen]).toEqual(flood.map(({ time }) => time));
  });

  it("lets go of a reader that has left", async () => {
    const twin = await mockTwin();
    const response = await open(`${twin.url}/api/v1/plants/south/stream`);
    expect(twin.live.observed).toBe(true);
    response.destroy();
    await expect.poll(() => twin.live.observed, { timeout: 60_000 }).toBe(false);
  });
});

import { once } from "node:events";
import { get } from "node:http";
import { Counter } from "prom-client";
import { afterEach, describe, expect, it, vi } from "vitest";
import { consoleSettings } from "../../src/cli/flags/console.ts";
import { RATES } from "../../src/dashboards/console/limits.ts";
import { projectPath, scratchFolder, sludgetwin } from "../support/cli.ts";
import { scriptedTwin } from "./scripted-twin.ts";

const scratch = scratchFolder();
const users = [
  { name: "night", password: "sé:same open", role: "operator" },
  { name: "lab", password: "only looking", role: "viewer" },
];
const as = ({ name, password }) => ({
  authorization: `Basic ${Buffer.from(`${name}:${password}`).toString("base64")}`,
});
const acknowledge = { action: "acknowledge", alert: "a" };

async function statusOf(url, headers = {}) {
  const [response] = await once(get(url, { headers }), "response");
  return response.destroy().statusCode;
}

describe("logins", () => {
  it("stand before everything but /healthz", async () => {
    const { url, metrics } = await scriptedTwin({ users });
    new Counter({ name: "things_total", help: "Things.", registers: [metrics] }).inc(3);
    const paths = ["/", "/metrics", "/api/v1/plants", "/api/v1/plants/south/stream", "/api/v1/plants/south/incidents"];
    for (const path of paths) expect([path, await statusOf(url + path)]).toEqual([path, 401]);
    expect((await fetch(url)).headers.get("www-authenticate")).toMatch(/^Basic /);
    expect(await statusOf(url, as({ ...users[0], password: users[1].password }))).toBe(401);
    expect(await statusOf(`${url}/healthz`)).toBe(200);
    expect(await (await fetch(`${url}/metrics`, { headers: as(users[1]) })).text()).toContain("things_total 3");
  });

  it("let only an operator act, under the name of the login", async () => {
    const twin = await scriptedTwin({ users });
    expect((await twin.post("plants/south/actions", acknowledge, as(users[1]))).status).toBe(403);
    expect((await twin.post("plants/south/actions", { ...acknowledge, by: "lab" }, as(users[0]))).status).toBe(202);
    expect(twin.actions).toMatchObject([{ by: "night" }]);
  });

  it("stop guesses at one name, and leave the others in", async () => {
    const url = `${(await scriptedTwin({ users })).url}/api/v1/session`;
    for (let i = 0; i < RATES.wrongPasswords.max; i++) {
      expect(await statusOf(url, as(users[0]))).toBe(200);
      expect(await statusOf(url, as({ ...users[0], password: `guess ${i}` }))).toBe(401);
    }
    expect(await statusOf(url, as(users[0]))).toBe(429);
    expect(await statusOf(url, as(users[1]))).toBe(200);
  });

  it("are not enough to act on a recording", async () => {
    const twin = await scriptedTwin({ readOnly: true });
    expect(await twin.get("session")).toEqual({ user: null, role: "viewer", recording: true });
    expect((await twin.post("plants/south/actions", acknowledge)).status).toBe(403);
  });
});

describe("foreign pages", () => {
  const publicUrls = [new URL("https://twin.example.test/sludge/")];

  it("cannot reach it by a name of their own", async () => {
    const { url } = await scriptedTwin({ publicUrls });
    const answer = (host) => statusOf(`${url}/api/v1/plants`, { host });
    for (const host of ["localhost:9000", "127.0.0.1", "[::1]:80", "Twin.example.test"])
      expect(await answer(host)).toBe(200);
    for (const host of ["example.test", "localhost.example.test"]) expect(await answer(host)).toBe(403);
    expect((await fetch(url)).headers.get("content-security-policy")).toMatch(/^default-src 'none'(?!.*unsafe)/);
  });

  it("cannot act", async () => {
    const twin = await scriptedTwin({ publicUrls });
    const answer = async (headers) => (await twin.post("plants/south/actions", acknowledge, headers)).status;
    for (const origin of ["https://example.test", "null", "http://127.0.0.1:1", "http://twin.example.test"])
      expect(await answer({ origin })).toBe(403);
    expect(await answer({ "content-type": "text/plain" })).toBe(415);
    expect(twin.actions).toEqual([]);
    for (const origin of [twin.url, "https://twin.example.test"]) expect(await answer({ origin })).toBe(202);
  });
});

describe("limits", () => {
  it.each([
    [JSON.stringify({ ...acknowledge, note: "x".repeat(17_000) }), 413, "at most 16384 bytes"],
    ["[".repeat(8000) + "]".repeat(8000), 400, "nest at most 4"],
    ["{", 400, "not valid JSON"],
  ])("refuse body %#", async (body, code, reason) => {
    const response = await (await scriptedTwin()).post("plants/south/actions", body);
    expect([response.status, await response.json()]).toEqual([code, { error: expect.stringContaining(reason) }]);
  });

  it("refuse a flood of actions, and say when to come back", async () => {
    const twin = await scriptedTwin();
    const flood = Array.from({ length: RATES.posts.max + 1 }, () => twin.post("plants/south/actions", acknowledge));
    const refused = (await Promise.all(flood)).filter(({ status }) => status === 429);
    expect(refused.map(({ headers }) => Number(headers.get("retry-after")) > 0)).toEqual([true]);
    expect(twin.actions).toHaveLength(RATES.posts.max);
  });
});

describe("settings", () => {
  afterEach(() => vi.unstubAllEnvs());

  it("come from the environment and from files as Windows saves them", () => {
    vi.stubEnv("SLUDGETWIN_OPERATORS_FILE", scratch.write("operators", "\ufeff# shifts\r\nnight:sé:same open\r\n\r\n"));
    vi.stubEnv("SLUDGETWIN_VIEWERS", "lab:only looking");
    expect(consoleSettings({}).users).toEqual(users);
  });

  it.each([
    ["a-secret-alone", /^SLUDGETWIN_VIEWERS, line 1: write one name:password on each line, in UTF-8\.$/],
    ["lab:not UTF-8: \ufffd", /line 1: .* in UTF-8\.$/],
    ["lab:long enough\nday:short", /^SLUDGETWIN_VIEWERS, line 2: the password needs at least 8 characters\.$/],
    ["lab:long enough\nlab:longer still", /"lab" is given twice/],
  ])("refuse the logins %j without showing a password", (text, reason) => {
    vi.stubEnv("SLUDGETWIN_VIEWERS", text);
    expect(() => consoleSettings({})).toThrow(reason);
  });

  it.each([
    [["--host", "0.0.0.0"], "needs logins"],
    [["--host", "everywhere"], "is no IP address"],
    [["--public-url", "twin.example.test"], "must be a web address"],
  ])("run %j is bad input", async (flags, reason) => {
    const plant = projectPath("examples/carrousel/plant.yaml");
    const ended = await sludgetwin("run", plant, "--data", scratch.path("data"), "--port=0", "--mqtt-port=0", ...flags);
    expect(ended).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(reason) });
  });
});

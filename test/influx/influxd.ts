import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { afterAll, beforeAll, describe, vi } from "vitest";
import { scratchFolder } from "../support/cli.ts";
import { freePort } from "../support/free-port.ts";

export const LOGIN = { username: "operator", password: "test-only" };

/** Sensors' names that mean something to HTML, the line protocol, InfluxQL or Grafana. */
export const AWKWARD_NAMES = [
  "<script>alert(1)</script>",
  `o'hara "2", a=b`,
  "\\\\historian\\NH4\\",
  "it\\'s",
  "$plant $timeFilter $interval",
  ["$", "{plant} [[plant]] {{ .Labels }}"].join(""),
  "' OR 1=1; --",
  "a/b.*|c",
  "kyslík 💧",
];

const isAbsent = spawnSync("influxd", ["version"]).error !== undefined && !process.env.CI;

/** Tests with a real InfluxDB of their own, which asks for LOGIN. Without influxd they skip, and in CI they fail. */
export function describeWithInflux(name, body) {
  describe.skipIf(isAbsent)(`${name}${isAbsent ? " (skipped: influxd is not on the path)" : ""}`, () => {
    const influx = influxd(scratchFolder());
    beforeAll(async () => {
      influx.url = `http://127.0.0.1:${await freePort()}`;
      await influx.start();
      await influx.query("", `CREATE USER ${LOGIN.username} WITH PASSWORD '${LOGIN.password}' WITH ALL PRIVILEGES`);
    });
    afterAll(() => influx.stop());
    body(influx);
  });
}

function influxd({ path, write }) {
  let server = null;
  const post = async (route, body) => {
    const headers = { authorization: `Basic ${btoa(`${LOGIN.username}:${LOGIN.password}`)}` };
    const response = await fetch(`${influx.url}/${route}`, { method: "POST", headers, body });
    if (!response.ok) throw new Error(await response.text());
    return response;
  };
  const influx = {
    url: "",
    async start() {
      const config = `reporting-disabled = true
        reporting-enabled = false
        bind-address = "127.0.0.1:0"
        [meta]
        dir = "${path("meta")}"
        [data]
        dir = "${path("data")}"
        wal-dir = "${path("wal")}"
        [monitor]
        store-enabled = false
        [http]
        bind-address = "${new URL(influx.url).host}"
        auth-enabled = true`;
      server = spawn("influxd", ["-config", write("influxdb.conf", config)], { stdio: "ignore" });
      await vi.waitFor(() => fetch(`${influx.url}/ping`), { timeout: 60_000, interval: 100 });
    },
    async stop() {
      if (server?.kill("SIGKILL")) await once(server, "close");
    },
    write: (db, lines) => post(`write?db=${db}&precision=ms`, lines.join("\n")),
    /** Rows as objects, with their series' tags, and times in milliseconds. */
    async query(db, q) {
      const { results } = await (await post("query?epoch=ms", new URLSearchParams({ db, q }))).json();
      if (results[0].error) throw new Error(`${results[0].error} in ${q}`);
      return (results[0].series ?? []).flatMap(({ tags, columns, values = [] }) =>
        values.map((row) => ({ ...tags, ...Object.fromEntries(columns.map((column, i) => [column, row[i]])) })),
      );
    },
  };
  return influx;
}

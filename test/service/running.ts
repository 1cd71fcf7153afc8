import { spawn } from "node:child_process";
import { once } from "node:events";
import { connectAsync } from "mqtt";
import { expect, onTestFailed, onTestFinished, vi } from "vitest";
import { isoTime } from "../../src/plant/time.ts";
import { PROGRAM } from "../support/cli.ts";

export const eventually = (check) => vi.waitFor(check, { timeout: 90_000, interval: 50 });

/** Whole lines only: a killed process may leave half of one. */
export const jsonLines = (text) =>
  text
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));

/** An MQTT client that ends with the test. */
export async function connected(url, options = {}) {
  const client = await connectAsync(url, { reconnectPeriod: 0, ...options }, false);
  client.on("error", () => {});
  onTestFinished(() => client.endAsync(true));
  return client;
}

/** Starts `run` with a free port for the console. It ends with the test. */
export function launch(args, env = {}) {
  const child = spawn(process.execPath, [PROGRAM, "run", "--port=0", ...args], { env: { ...process.env, ...env } });
  const closed = once(child, "close");
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  const status = async () => (await closed)[0];
  const stop = (signal) => {
    child.kill(signal);
    return status();
  };
  onTestFinished(() => stop("SIGKILL"));
  onTestFailed(() => console.error(args.filter((arg) => arg.startsWith("--")).join(" "), "\n", output.stderr));

  const logged = () => jsonLines(output.stderr);
  const addresses = () => logged().find((line) => line.consoleUrl);
  const request = (path, options = {}) => fetch(new URL(path, addresses().consoleUrl), options);
  return {
    pid: child.pid,
    output,
    logged,
    request,
    status,
    stop,
    signal: (name) => child.kill(name),
    health: async () => (await request("/healthz")).status,
    printed: () => jsonLines(output.stdout),
    /** The plants that a worker was given last. */
    plants: () => logged().findLast((line) => line.partitions)?.plants ?? [],
    /** Gives the addresses, once it listens on them. */
    async started() {
      await vi.waitUntil(() => /consoleUrl.*\n/.test(output.stderr) || child.exitCode !== null, { timeout: 90_000 });
      if (child.exitCode !== null) throw new Error(output.stderr);
      const { consoleUrl, mqttUrl } = addresses();
      return { consoleUrl, mqttUrl };
    },
    async healthy() {
      await this.started();
      await eventually(async () => expect(await this.health()).toBe(200));
      return this;
    },
  };
}

/** Starts `run` on free ports with an MQTT client connected, unless `login` is false. Both end with the test. */
export async function startRun(plantFiles, data, { flags = [], env = {}, login = {} } = {}) {
  const broker = flags.includes("--mqtt") ? [] : ["--mqtt-port=0"];
  const run = launch([...plantFiles, `--data=${data}`, ...broker, ...flags], env);
  const { consoleUrl, mqttUrl } = await run.started();
  const client = login && (await connected(mqttUrl, login));
  const get = async (path) => (await run.request(path)).json();
  const publish = (topic, payload, qos = 1) => client.publishAsync(topic, payload, { qos });
  return {
    ...run,
    consoleUrl,
    mqttUrl,
    client,
    get,
    publish,
    send: (plant, { sensor, time, value }) =>
      publish(`sludgetwin/${plant}/${sensor}`, JSON.stringify({ time: isoTime(time), value })),
    stored: async (plant) => (await get(`/api/v1/plants/${plant}/events?limit=100000`)).events,
  };
}

export const csvRow = ({ time, sensor, value }) => `${isoTime(time)},${sensor},${value},good`;

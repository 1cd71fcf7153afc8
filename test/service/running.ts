import { spawn } from "node:child_process";
import { once } from "node:events";
import { connectAsync } from "mqtt";
import { onTestFinished, vi } from "vitest";
import { isoTime } from "../../src/plant/time.ts";
import { PROGRAM, sludgetwin } from "../support/cli.ts";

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

/** Starts `run` on free ports with an MQTT client connected, unless `login` is false. Both end with the test. */
export async function startRun(plantFiles, data, { flags = [], env = {}, login = {} } = {}) {
  const ports = flags.includes("--mqtt") ? ["--port=0"] : ["--port=0", "--mqtt-port=0"];
  const child = spawn(process.execPath, [PROGRAM, "run", ...plantFiles, "--data", data, ...ports, ...flags], {
    env: { ...process.env, ...env },
  });
  const closed = once(child, "close");
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  const stop = async (signal) => {
    child.kill(signal);
    return (await closed)[0];
  };
  onTestFinished(() => stop("SIGKILL"));

  await vi.waitUntil(() => /mqttUrl.*\n/.test(output.stderr) || child.exitCode !== null, { timeout: 90_000 });
  if (child.exitCode !== null) throw new Error(output.stderr);
  const { consoleUrl, mqttUrl } = jsonLines(output.stderr).find((line) => line.mqttUrl);
  const client = login && (await connected(mqttUrl, login));

  const get = async (path) => (await fetch(new URL(path, consoleUrl))).json();
  const publish = (topic, payload, qos = 1) => client.publishAsync(topic, payload, { qos });
  return {
    consoleUrl,
    mqttUrl,
    client,
    pid: child.pid,
    stop,
    get,
    publish,
    send: (plant, { sensor, time, value }) =>
      publish(`sludgetwin/${plant}/${sensor}`, JSON.stringify({ time: isoTime(time), value })),
    stored: async (plant) => (await get(`/api/v1/plants/${plant}/events?limit=100000`)).events,
    printed: () => jsonLines(output.stdout),
    logged: () => jsonLines(output.stderr),
  };
}

/** The rows of `export`, without the header. */
export async function exported(plantFile, data) {
  const { status, stdout, stderr } = await sludgetwin("export", plantFile, "--data", data);
  if (status !== 0) throw new Error(stderr);
  return stdout.split("\n").slice(1, -1);
}

export const csvRow = ({ time, sensor, value }) => `${isoTime(time)},${sensor},${value},good`;

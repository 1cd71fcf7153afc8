import { spawn } from "node:child_process";
import { once } from "node:events";
import { describe, expect, it, onTestFailed, onTestFinished, vi } from "vitest";
import { PlantModel } from "../../src/model/plant-model.ts";
import { replay } from "../../src/service/replay.ts";
import { readStore } from "../../src/service/store/data-folder.ts";
import { ditchPlant } from "../service/ditch.ts";
import { eventually, jsonLines } from "../service/running.ts";
import { PROGRAM } from "../support/cli.ts";
import { serversAreInstalled } from "./servers.ts";

export function describeWithServers(name, body) {
  const missing = "the servers are not installed. Run deploy/servers.sh install";
  if (serversAreInstalled()) describe(name, body);
  else if (process.env.CI) it(name, () => expect.fail(missing));
  else it.skip(`${name} (skipped: ${missing})`, () => {});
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
  const stop = async (signal) => {
    child.kill(signal);
    return (await closed)[0];
  };
  onTestFinished(() => stop("SIGKILL"));
  onTestFailed(() => console.error(args.filter((arg) => arg.startsWith("--")).join(" "), "\n", output.stderr));

  const logged = () => jsonLines(output.stderr);
  const addresses = () => logged().find((line) => line.consoleUrl);
  const request = (path, options = {}) => fetch(new URL(path, addresses().consoleUrl), options);
  const health = async () => (await request("/healthz")).status;
  return {
    output,
    logged,
    addresses,
    request,
    health,
    stop,
    signal: (name) => child.kill(name),
    status: async () => (await closed)[0],
    printed: () => jsonLines(output.stdout),
    /** The plants that a worker was given last. */
    plants: () => logged().findLast((line) => line.partitions)?.plants ?? [],
    async healthy() {
      await vi.waitUntil(() => /consoleUrl.*\n/.test(output.stderr) || child.exitCode !== null, { timeout: 90_000 });
      if (child.exitCode !== null) throw new Error(output.stderr);
      await eventually(async () => expect(await health()).toBe(200));
      return this;
    },
  };
}

export function inStore(folder, read) {
  const store = readStore(folder);
  try {
    return read(store);
  } finally {
    store.close();
  }
}

/** The events of the ditch, as they are stored. */
export async function undisturbed(readings) {
  const events = [];
  for await (const batch of replay(new PlantModel(ditchPlant()), [readings])) events.push(...batch);
  return JSON.parse(JSON.stringify(events));
}

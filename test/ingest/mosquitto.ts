import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir, userInfo } from "node:os";
import { delimiter, join } from "node:path";
import { describe, it, onTestFinished, vi } from "vitest";
import { isoTime } from "../../src/plant/time.ts";
import { START } from "../service/ditch.ts";
import { freePort } from "../support/free-port.ts";

const installed = (program) =>
  [...process.env.PATH.split(delimiter), "/usr/sbin"].map((folder) => join(folder, program)).find(existsSync);

/** Without the programs the tests skip, and in CI they fail. */
export function describeWith(programs, name, body) {
  const missing = programs.find((program) => !installed(program));
  if (!missing) describe(name, body);
  else if (process.env.CI)
    it(name, () => {
      throw new Error(`CI needs ${missing}.`);
    });
  else it.skip(`${name} (skipped: ${missing} is not installed)`, () => {});
}

/** A real Mosquitto with persistence, on loopback. It ends with the test. */
export async function startMosquitto({ settings = [], users, scheme = "mqtt" } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "sludgetwin-mosquitto-"));
  const [port, config, passwords] = [await freePort(), join(folder, "conf"), join(folder, "passwords")];
  writeFileSync(passwords, "");
  for (const user of Object.entries(users ?? {})) execFileSync("mosquitto_passwd", ["-b", passwords, ...user]);
  const lines = [
    `user ${userInfo().username}`,
    `listener ${port} 127.0.0.1`,
    users ? `password_file ${passwords}` : "allow_anonymous true",
    "persistence true",
    `persistence_location ${folder}/`,
    "max_queued_messages 0",
    "set_tcp_nodelay true",
  ];
  writeFileSync(config, `${[...lines, ...settings].join("\n")}\n`);

  let running = null;
  const start = async () => {
    const child = spawn(installed("mosquitto"), ["-c", config], { stdio: ["ignore", "ignore", "pipe"] });
    running = { child, closed: once(child, "close"), log: "" };
    child.stderr.on("data", (text) => {
      running.log += text;
    });
    await vi.waitUntil(() => / running/.test(running.log) || child.exitCode !== null, { timeout: 60_000 });
    if (child.exitCode !== null) throw new Error(running.log);
  };
  const stop = async (signal = "SIGTERM") => {
    running.child.kill(signal);
    await running.closed;
  };
  onTestFinished(async () => {
    await stop("SIGKILL");
    rmSync(folder, { recursive: true });
  });
  await start();
  return { url: `${scheme}://127.0.0.1:${port}`, start, stop, log: () => running.log };
}

export const series = (length) => Array.from({ length }, (_, i) => ({ sensor: "do", time: START + i, value: i }));
export const sendAll = (client, readings) =>
  Promise.all(
    readings.map(({ sensor, time, value }) =>
      client.publishAsync(`sludgetwin/ditch/${sensor}`, JSON.stringify({ time: isoTime(time), value }), { qos: 1 }),
    ),
  );

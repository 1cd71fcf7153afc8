import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import type { MqttClient } from "mqtt";
import type { Reading } from "../../src/plant/reading.ts";
import { isoTime, MINUTE } from "../../src/plant/time.ts";
import { CannotRun } from "./cannot-run.ts";
import { projectPath } from "./files.ts";

/** `sludgetwin run` in a process of its own, as users have it. */
export class LiveService {
  /** By plant: the time of the newest event that it has printed. */
  readonly reached = new Map<string, number>();
  readonly logged: { consoleUrl?: string; mqttUrl?: string; plants?: string[]; partitions?: number[] }[] = [];
  private readonly child: ChildProcess;
  private readonly closed: Promise<unknown>;

  constructor(files: string[], data: string, ...flags: string[]) {
    if (process.platform !== "linux") throw new CannotRun("it reads a process's memory from Linux's /proc.");
    const args = [projectPath("dist/cli/main.js"), "run", ...files, `--data=${data}`, "--port=0", "--mqtt-port=0"];
    const child = spawn(process.execPath, [...args, ...flags]);
    [this.child, this.closed] = [child, once(child, "close")];
    createInterface(child.stdout).on("line", (line) => {
      // Half a line may be left when it is killed.
      const [, time, plant] = /"time":"([^"]+)".*"plant":"([^"]+)"\}$/.exec(line) ?? [];
      if (plant) this.reached.set(plant, Date.parse(time));
    });
    createInterface(child.stderr).on("line", (line) => {
      if (!/^\{"level":[34]0/.test(line)) console.error(line);
      else this.logged.push(JSON.parse(line));
    });
  }

  /** Gives its broker's address. */
  async started(): Promise<string> {
    await this.until(() => this.logged.some(({ consoleUrl }) => consoleUrl));
    return String(this.logged.find(({ consoleUrl }) => consoleUrl)?.mqttUrl);
  }

  async until(isMet: () => boolean): Promise<void> {
    for (const deadline = performance.now() + 20 * MINUTE; !isMet(); await sleep(20))
      if ((this.child.exitCode ?? this.child.signalCode) !== null || performance.now() > deadline)
        throw new Error("The service is not going on.");
  }

  /** Resident, now and at its highest. */
  megabytes(): { now: number; peak: number } {
    const status = readFileSync(`/proc/${this.child.pid}/status`, "utf8");
    const read = (name: string): number => (Number(status.split(`${name}:`)[1].split("kB")[0]) * 1024) / 1e6;
    return { now: read("VmRSS"), peak: read("VmHWM") };
  }

  /** Of all threads. Linux counts in hundredths of a second. */
  cpuSeconds(): number {
    const fields = readFileSync(`/proc/${this.child.pid}/stat`, "utf8").split(") ")[1].split(" ");
    return (Number(fields[11]) + Number(fields[12])) / 100;
  }

  async kill(): Promise<void> {
    this.child.kill("SIGKILL");
    await this.closed;
  }
}

export function publish(client: MqttClient, plant: string, { sensor, time, value }: Reading): Promise<unknown> {
  return client.publishAsync(`sludgetwin/${plant}/${sensor}`, JSON.stringify({ time: isoTime(time), value }), {
    qos: 1,
  });
}

export async function inScratchFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "sludgetwin-bench-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Copies of the carrousel example. Each has a volume of its own, as real plants would, and so code of its own. */
export function writeCarrousels(folder: string, count: number): { names: string[]; files: string[] } {
  const example = readFileSync(projectPath("examples/carrousel/plant.yaml"), "utf8");
  const names = Array.from({ length: count }, (_, i) => `plant-${i}`);
  const files = names.map((name, i) => {
    const text = example.replace(/^name: .*/m, `name: ${name}`).replace("4.2 l", `${(4.2 + i / 1e5).toFixed(5)} l`);
    writeFileSync(join(folder, `${name}.yaml`), text);
    return join(folder, `${name}.yaml`);
  });
  return { names, files };
}

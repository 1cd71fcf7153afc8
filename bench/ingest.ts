import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { connect, connectAsync } from "mqtt";
import { pino } from "pino";
import { Registry } from "prom-client";
import { isoTime, SECOND } from "../src/plant/time.ts";
import { exampleModel } from "./support/built.ts";
import { projectPath } from "./support/files.ts";
import { startMosquitto } from "./support/mosquitto.ts";
import { judge, medianTiming, stopwatch, type Timing } from "./support/timing.ts";

const MESSAGES = 100_000;
const ROUNDS = 3;
const SENSORS = ["aerator", "do", "nh4", "no3"];
const FILTER = "sludgetwin/carrousel/#";
const SCRIPT = fileURLToPath(import.meta.url);

type Version = "5" | "3.1.1";
type Drain = (url: string, version: Version, folder: string) => Promise<Timing>;

/**
 * Each subscriber, in a process of its own, drains the same backlog of QoS 1 messages from a persistent session on
 * Mosquitto, so that no publisher competes for the cores.
 */
export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "sludgetwin-bench-"));
  const broker = await startMosquitto(folder);
  try {
    for (const version of ["5", "3.1.1"] as const) {
      const timings = { bare: [] as Timing[], durable: [] as Timing[] };
      for (let round = 0; round < ROUNDS; round++) {
        await queueBacklog(broker.url);
        for (const [name, results] of Object.entries(timings)) {
          const words = ["--import", "tsx", SCRIPT, name, broker.url, version, mkdtempSync(join(folder, "data-"))];
          results.push(JSON.parse((await promisify(execFile)(process.execPath, words)).stdout));
        }
      }
      const [bare, durable] = [medianTiming(timings.bare), medianTiming(timings.durable)];
      const text = ({ wall, cpu }: Timing): string =>
        `${Math.round(MESSAGES / wall)} messages/s (${((1e6 * cpu) / MESSAGES).toFixed(1)} µs of CPU each)`;
      console.log(`MQTT ${version}: bare subscriber ${text(bare)}, durable ingest ${text(durable)}`);
      console.log(
        `Ratio: ${(bare.wall / durable.wall).toFixed(2)} (${(bare.cpu / durable.cpu).toFixed(2)} in CPU time)`,
      );
      judge(`at least half the bare rate in MQTT ${version}`, durable.wall <= 2 * bare.wall);
    }
  } finally {
    broker.stop();
    rmSync(folder, { recursive: true });
  }
}

async function queueBacklog(url: string): Promise<void> {
  for (const clientId of ["bare", "durable"]) {
    await (await connectAsync(url, { clientId, clean: true })).endAsync();
    const client = await connectAsync(url, { clientId, clean: false });
    await client.subscribeAsync(FILTER, { qos: 1 });
    await client.endAsync();
  }
  const gateway = await connectAsync(url);
  for (let first = 0; first < MESSAGES; first += 1000) {
    const batch = Array.from({ length: 1000 }, (_, i) => {
      const time = isoTime(Date.UTC(2025, 0) + Math.floor((first + i) / SENSORS.length) * SECOND);
      const payload = JSON.stringify({ time, value: Number((0.5 + 0.4 * Math.sin(first + i)).toFixed(3)) });
      return gateway.publishAsync(`sludgetwin/carrousel/${SENSORS[i % SENSORS.length]}`, payload, { qos: 1 });
    });
    await Promise.all(batch);
  }
  await gateway.endAsync();
}

/** Counts and acknowledges, with the same window as ours. */
const bare: Drain = (url, version) =>
  new Promise((resolve) => {
    const five = { protocolVersion: 5, properties: { sessionExpiryInterval: 600, receiveMaximum: 10_000 } } as const;
    const elapsed = stopwatch();
    let count = 0;
    connect(url, { clientId: "bare", clean: false, ...(version === "5" && five) }).on("message", () => {
      if (++count === MESSAGES) resolve(elapsed());
    });
  });

/** The service's own path from the broker to the synced store, as it is shipped. */
const durable: Drain = async (url, version, dataFolder) => {
  const paths = ["service/parts/mqtt", "service/store/data-folder", "ingest/intake", "ingest/topics"];
  const modules = await Promise.all(paths.map((path) => import(pathToFileURL(projectPath(`dist/${path}.js`)).href)));
  const [{ takeMqtt }, { claimStore }, { Intake }, { Topics }] = modules;
  const plants = [(await exampleModel("carrousel/plant.yaml")).plant];
  const [store, log] = [claimStore(dataFolder), pino({ level: "error" }, process.stderr)];
  const intake = new Intake({ plants, writer: store.log, refusals: store.history, log });
  const ask = (sql: string): number => store.sqlite.first(`SELECT ${sql} AS answer FROM log`).answer;
  const elapsed = stopwatch();
  const stored = new Promise<Timing>((resolve) =>
    intake.appended.subscribe(() => ask("max(position)") >= MESSAGES && resolve(elapsed())),
  );
  const settings = { dataFolder, outsideBroker: { url: new URL(url), version, clientId: "durable" } };
  await takeMqtt({ log, metrics: new Registry(), onStop: () => {} }, new Topics(plants), intake, settings);
  const timing = await stored;
  if (ask("count(*)") !== MESSAGES) throw new Error("Not every reading was stored once.");
  return timing;
};

if (process.argv[1] === SCRIPT) {
  const [name, url, version, folder] = process.argv.slice(2);
  const timing = await (name === "bare" ? bare : durable)(url, version as Version, folder);
  process.stdout.write(JSON.stringify(timing), () => process.exit());
}

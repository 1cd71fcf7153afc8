import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Command } from "commander";
import { DateTime } from "luxon";
import { BehaviorSubject } from "rxjs";
import { PlantModel } from "../model/plant-model.ts";
import type { AlertEvent } from "../plant/events.ts";
import { InputError, quoted } from "../plant/input-error.ts";
import { type Plant, readPlant } from "../plant/plant.ts";
import { DAY, localTime, SECOND } from "../plant/time.ts";
import type { Service } from "../service/service.ts";
import type { Scenario } from "../simulator/scenario.ts";
import { DEFAULT_SCENARIO, SCENARIOS, scenarioNamed } from "../simulator/scenarios.ts";
import { type Moment, runVirtualPlant } from "../simulator/virtual-plant.ts";
import { addInfluxFlags, influxSettings } from "./flags/influx.ts";
import { portFlag } from "./flags/port.ts";
import { remark } from "./output.ts";

/** In wall time, at the default speed. */
const FIRST_INCIDENT = 25 * SECOND;

interface DemoFlags {
  port?: number;
  mqttPort?: number;
  speed?: number;
  seed: number;
}

const HELP = `
Scenarios:
${Object.entries(SCENARIOS)
  .map(([name, { about }]) => `  ${name.padEnd(12)} ${about}`)
  .join("\n")}

Examples:
  sludgetwin demo
  sludgetwin demo benchmark --port 8081`;

export function addDemo(program: Command): void {
  const command = program
    .command("demo")
    .description("watch a live twin follow a virtual plant through an incident")
    .argument("[scenario]", "one of those below", DEFAULT_SCENARIO)
    .option("--port <number>", "the console's port (default: 8080, or a free one)", portFlag("--port"))
    .option("--mqtt-port <number>", "the broker's port (default: 1883, or a free one)", portFlag("--mqtt-port"))
    .option("--speed <factor>", "times real time (default: the first incident comes after 25 s)", readSpeed)
    .option("--seed <number>", "for the sensors' noise", readSeed, 1)
    .addHelpText("after", HELP)
    .action(demo);
  addInfluxFlags(command);
}

function readSpeed(text: string): number {
  if (Number(text) >= 1) return Number(text);
  throw new InputError(
    `--speed: ${quoted(text)} is no speed. Give a number from 1 up, such as 3600 for an hour a second.`,
  );
}

function readSeed(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InputError(`--seed: ${quoted(text)} is no seed. Give a whole number.`);
}

async function demo(name: string, flags: DemoFlags): Promise<void> {
  const scenario = scenarioNamed(name);
  const model = new PlantModel(readPlant(scenario.plantFile));
  const ending = new AbortController();
  // Not once: npm passes on a Ctrl-C that has come already, which would cut the cleaning up short.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => ending.abort());
  const ended = once(ending.signal, "abort");
  // Loaded here, so that the other commands do not wait for the servers' libraries.
  const [{ pino }, { startService }] = await Promise.all([import("pino"), import("../service/service.ts")]);

  const dataFolder = mkdtempSync(join(tmpdir(), "sludgetwin-demo-"));
  process.once("exit", () => rmSync(dataFolder, { recursive: true, force: true }));
  const service = await startService({
    models: [model],
    dataFolder,
    port: flags.port ?? (await ifFree(8080)),
    mqttPort: flags.mqttPort ?? (await ifFree(1883)),
    ...influxSettings(flags),
    log: pino({ level: "warn", base: undefined }, process.stderr),
  });
  try {
    process.stdout.write(`The console is at ${service.consoleUrl}\n`);
    await play(scenario, model.plant, service, flags, ending.signal);
    if (!ending.signal.aborted) remark("The scenario has ended. The console stays up until Ctrl-C.");
    await ended;
  } finally {
    await service.stop();
  }
}

async function play(
  scenario: Scenario,
  plant: Plant,
  service: Service,
  flags: DemoFlags,
  signal: AbortSignal,
): Promise<void> {
  const { publishMoments } = await import("../simulator/publisher.ts");
  const { seed, speed = scenario.incidents[0].at / FIRST_INCIDENT } = flags;
  // The plant's own midnight, early enough for the last reading to lie in the past.
  const start = DateTime.fromMillis(Date.now() - scenario.duration, { zone: plant.timezone })
    .startOf("day")
    .toMillis();
  const twinTime = new BehaviorSubject(start);
  service.events.subscribe(({ event }) => {
    twinTime.next(Date.parse(event.time));
    if (event.type === "alert") process.stdout.write(alertLine(event, plant));
  });

  remark(
    `${scenario.about}.`,
    `A virtual plant publishes ${scenario.duration / DAY} days to ${service.mqttUrl}, at up to ${Math.round(speed)} times real time.`,
  );
  const moments = narrated(runVirtualPlant(scenario, { seed, start }), scenario, plant, start);
  await publishMoments(moments, { mqttUrl: service.mqttUrl, plant, speed, twinTime, signal });
}

/** Tells the viewer of each incident as it begins. */
function* narrated(moments: Iterable<Moment>, scenario: Scenario, plant: Plant, start: number): Iterable<Moment> {
  const coming = new Set(scenario.incidents);
  for (const moment of moments) {
    yield moment;
    for (const incident of coming) {
      if (start + incident.at > moment.time) continue;
      coming.delete(incident);
      remark(`${localTime(start + incident.at, plant.timezone)}  Unknown to the twin, ${incident.about}.`);
    }
  }
}

function alertLine({ time, kind, state, severity, message }: AlertEvent, { timezone }: Plant): string {
  const label = state === "firing" ? severity.toUpperCase() : "resolved";
  return `${localTime(Date.parse(time), timezone)}  ${label} ${kind}: ${message}\n`;
}

/** The port if nothing listens on it, and otherwise 0, which takes a free one. */
function ifFree(port: number): Promise<number> {
  return new Promise((resolve) => {
    const trial = createServer().once("error", () => resolve(0));
    trial.listen(port, "127.0.0.1", () => trial.close(() => resolve(port)));
  });
}

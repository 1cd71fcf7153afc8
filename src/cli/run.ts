import { setFlagsFromString } from "node:v8";
import type { Command, OptionValues } from "commander";
import type { Logger } from "pino";
import { PlantModel } from "../model/plant-model.ts";
import { readPlant } from "../plant/plant.ts";
import { SECOND } from "../plant/time.ts";
import type { PlantEvent } from "../service/workers/fleet.ts";
import { addConsoleFlags, consoleSettings } from "./flags/console.ts";
import { addInfluxFlags, influxSettings } from "./flags/influx.ts";
import { addKafkaFlags, kafkaSettings } from "./flags/kafka.ts";
import { addMqttFlags, mqttSettings } from "./flags/mqtt.ts";
import { addNotifyFlags, notifySettings } from "./flags/notify.ts";
import { addUpkeepFlags, upkeepSettings } from "./flags/upkeep.ts";

/** Standard output that no one reads must not fill the memory, or keep the process from ending. */
const MAX_UNREAD_BYTES = 16 * 2 ** 20;
const LAST_READ = 2 * SECOND;

const LARGE_FLEET = 100;

const HELP = `
Publish a number, or {"time": "2026-01-31T12:00:00Z", "value": 1.5}, on
sludgetwin/<plant>/<sensor>. Events go to standard output, one JSON line each,
and logs to standard error. Both ports listen on 127.0.0.1; 0 picks a free one.

Example:
  sludgetwin run examples/carrousel/plant.yaml --data data`;

export function addRun(program: Command): void {
  const command = program
    .command("run")
    .description("run live twins, with an MQTT broker and the console")
    .argument("<plant...>", "the plant files")
    .requiredOption("--data <folder>", "where readings, events and checkpoints are kept")
    .addHelpText("after", HELP)
    .action(run);
  for (const add of [addConsoleFlags, addMqttFlags, addKafkaFlags, addInfluxFlags, addNotifyFlags, addUpkeepFlags])
    add(command);
}

async function run(paths: string[], flags: OptionValues): Promise<void> {
  // With memory to spare, V8 lets garbage grow to three times what is in use. In a large fleet that is most of the process.
  if (paths.length > LARGE_FLEET) setFlagsFromString("--heap-growing-percent=30");
  const models = paths.map((path) => new PlantModel(readPlant(path)));
  const signalled = new Promise<string>((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
  // Loaded here, so that the other commands do not wait for the servers' libraries.
  const [{ pino }, { startService }] = await Promise.all([import("pino"), import("../service/service.ts")]);
  const log = pino({ base: undefined, timestamp: pino.stdTimeFunctions.isoTime }, process.stderr);

  const { consoleUrl, mqttUrl, events, stop } = await startService({
    models,
    dataFolder: flags.data,
    log,
    ...consoleSettings(flags),
    ...mqttSettings(flags),
    ...kafkaSettings(flags),
    ...influxSettings(flags),
    ...notifySettings(flags),
    ...upkeepSettings(flags),
  });
  events.subscribe(eventPrinter(log));
  const served = flags.role?.includes("console") === false ? "/healthz and /metrics are" : "The console is";
  log.info({ consoleUrl, mqttUrl }, `${served} at ${consoleUrl}${mqttUrl && ` and readings go to ${mqttUrl}`}`);

  log.info({ signal: await signalled }, "Stopping.");
  await stop();
  setTimeout(() => process.exit(), LAST_READ).unref();
}

function eventPrinter(log: Logger): (stored: PlantEvent) => void {
  let skipping = false;
  return ({ plant, event }) => {
    const isFull = process.stdout.writableLength > MAX_UNREAD_BYTES;
    if (isFull && !skipping) log.warn("Standard output is not being read. Events are stored, but not printed.");
    skipping = isFull;
    if (!isFull) process.stdout.write(`${JSON.stringify({ ...event, plant })}\n`);
  };
}

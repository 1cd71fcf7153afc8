import type { Logger } from "pino";
import type { Observable } from "rxjs";
import { startConsole } from "../dashboards/console/server.ts";
import { Intake } from "../ingest/intake.ts";
import { startBroker } from "../ingest/mqtt/broker.ts";
import { Topics } from "../ingest/topics.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { InputError } from "../plant/input-error.ts";
import { claimStore } from "./store/data-folder.ts";
import { Fleet, type PlantEvent } from "./workers/fleet.ts";

const LOOPBACK = "127.0.0.1";

export interface ServiceOptions {
  models: PlantModel[];
  dataFolder: string;
  /** Port 0 picks a free one. */
  port: number;
  mqttPort: number;
  log: Logger;
}

export interface Service {
  consoleUrl: string;
  mqttUrl: string;
  /** Each event once it is stored. Subscribing as soon as the service has started misses none. */
  events: Observable<PlantEvent>;
  stop(): Promise<void>;
}

/** MQTT -> intake -> log -> twins -> history -> console. */
export async function startService({ models, dataFolder, port, mqttPort, log }: ServiceOptions): Promise<Service> {
  const plants = models.map(({ plant }) => plant);
  const topics = new Topics(plants);
  const { onStop, stop } = shutdown();
  let open = false;
  try {
    const store = claimStore(dataFolder);
    onStop(() => store.close());

    const twins = new Fleet({ plants, reader: store.log, results: store.results, log });
    onStop(() => twins.stop());
    await twins.open();

    const intake = new Intake({ plants, writer: store.log, refusals: store.history, log });
    onStop(() => intake.stop());

    const web = await startConsole({
      host: LOOPBACK,
      port,
      plants,
      history: store.history,
      live: twins.events,
      healthy: () => open && intake.storing,
    }).catch(explainPort(port, "--port"));
    onStop(() => web.close());

    const broker = await startBroker({
      host: LOOPBACK,
      port: mqttPort,
      receive: (topic, payload, done) => intake.take(topics.decode(topic, payload), done),
      log,
    }).catch(explainPort(mqttPort, "--mqtt-port"));
    onStop(() => {
      open = false;
      return broker.close();
    });

    intake.start();
    twins.follow(intake.appended);
    open = true;
    return { consoleUrl: web.url, mqttUrl: broker.url, events: twins.events, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** Stops the parts once, the last started first. */
function shutdown(): { onStop(step: () => unknown): void; stop(): Promise<void> } {
  const steps: (() => unknown)[] = [];
  let stopped: Promise<void> | undefined;
  const unwind = async (): Promise<void> => {
    for (const step of steps.reverse()) await step();
  };
  return { onStop: (step) => steps.push(step), stop: () => (stopped ??= unwind()) };
}

function explainPort(port: number, flag: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    if (error.code === "EADDRINUSE") throw new InputError(`Port ${port} is in use. Choose another with ${flag}.`);
    if (error.code === "EACCES") throw new InputError(`Port ${port} needs privileges. Choose another with ${flag}.`);
    throw error;
  };
}

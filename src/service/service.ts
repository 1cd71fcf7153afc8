import type { Logger } from "pino";
import { Registry } from "prom-client";
import type { Observable } from "rxjs";
import { Intake } from "../ingest/intake.ts";
import { Topics } from "../ingest/topics.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { ServiceContext } from "./context.ts";
import { type ConsoleSettings, serveConsole } from "./parts/console.ts";
import { keepIncidents } from "./parts/incidents.ts";
import { feedInflux, type InfluxSettings } from "./parts/influx.ts";
import { type MqttSettings, takeMqtt } from "./parts/mqtt.ts";
import { type NotifySettings, sendNotices } from "./parts/notify.ts";
import { keepUp, type UpkeepSettings } from "./parts/upkeep.ts";
import { claimStore } from "./store/data-folder.ts";
import { Fleet, type PlantEvent } from "./workers/fleet.ts";

export interface ServiceOptions extends ConsoleSettings, MqttSettings, NotifySettings, InfluxSettings, UpkeepSettings {
  models: PlantModel[];
  dataFolder: string;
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
export async function startService(options: ServiceOptions): Promise<Service> {
  const { models, dataFolder, log } = options;
  const plants = models.map(({ plant }) => plant);
  const topics = new Topics(plants);
  const { onStop, stop } = shutdown();
  let open = false;
  try {
    const store = claimStore(dataFolder);
    onStop(() => store.close());

    const metrics = new Registry();
    const twins = new Fleet({ reader: store.log, results: store.results, metrics, log });
    onStop(() => twins.stop());
    for (const plant of plants) twins.add(plant);
    await twins.open();

    const intake = new Intake({ plants, writer: store.log, refusals: store.history, log });
    onStop(() => intake.stop());

    const context: ServiceContext = {
      models,
      plants,
      store,
      events: twins.events,
      appended: intake.appended,
      act: (plant, action) => intake.act(plant, action),
      healthy: () => open && intake.storing,
      metrics,
      log,
      onStop,
    };
    await keepIncidents(context);
    await sendNotices(context, options);
    await feedInflux(context, options);
    await keepUp(context, options);
    const consoleUrl = await serveConsole(context, options);
    const mqttUrl = await takeMqtt(context, topics, intake, options);
    onStop(() => {
      open = false;
    });

    intake.start();
    intake.appended.subscribe((plant) => twins.wake(plant));
    for (const { name } of plants) twins.wake(name);
    open = true;
    return { consoleUrl, mqttUrl, events: twins.events, stop };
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

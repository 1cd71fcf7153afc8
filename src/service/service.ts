import type { Logger } from "pino";
import { collectDefaultMetrics, Registry } from "prom-client";
import type { Observable } from "rxjs";
import type { KafkaSettings } from "../ingest/kafka/settings.ts";
import { Topics } from "../ingest/topics.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { ServiceContext } from "./context.ts";
import { type ConsoleSettings, serveConsole } from "./parts/console.ts";
import { keepIncidents } from "./parts/incidents.ts";
import { feedInflux, type InfluxSettings } from "./parts/influx.ts";
import { type MqttSettings, takeMqtt } from "./parts/mqtt.ts";
import { type NotifySettings, sendNotices } from "./parts/notify.ts";
import { serveProbes } from "./parts/probes.ts";
import { keepUp, type UpkeepSettings } from "./parts/upkeep.ts";
import { embeddedPipeline, type Ground, type Pipeline } from "./pipeline.ts";
import { ROLES, type Role } from "./roles.ts";
import { Shutdown } from "./shutdown.ts";
import { claimStore } from "./store/data-folder.ts";
import type { PlantEvent } from "./workers/fleet.ts";

export interface ServiceOptions extends ConsoleSettings, MqttSettings, NotifySettings, InfluxSettings, UpkeepSettings {
  models: PlantModel[];
  dataFolder: string;
  log: Logger;
  /** Holds the log, in place of the store. */
  kafka?: KafkaSettings;
  /** All by default. Only Kafka can join processes that have fewer. */
  roles?: readonly Role[];
}

export interface Service {
  /** Without the role `console`, it has only `/healthz` and `/metrics`. */
  consoleUrl: string;
  /** Empty without the role `ingest`. */
  mqttUrl: string;
  /** Each event once it is stored. Subscribing as soon as the service has started misses none. */
  events: Observable<PlantEvent>;
  stop(): Promise<void>;
}

/** MQTT -> intake -> log -> twins -> history -> incidents, notifiers, InfluxDB, console. */
export async function startService(options: ServiceOptions): Promise<Service> {
  const { models, dataFolder, log, roles = ROLES } = options;
  const plants = models.map(({ plant }) => plant);
  const topics = new Topics(plants);
  const needsStore = roles.includes("alerts") || roles.includes("console") || options.influx !== undefined;
  const { onStop, stop } = new Shutdown(log);
  let isOpen = (): boolean => false;
  try {
    const store = claimStore(dataFolder);
    onStop(() => store.close());
    const metrics = new Registry();
    // The default would wake an idle process a hundred times a second.
    collectDefaultMetrics({ register: metrics, eventLoopMonitoringPrecision: 200 });
    const ground: Ground = { models, plants, store, metrics, log, onStop };
    const { intake, events, appended, healthy, start } = await pipelineFor(ground, options, needsStore);
    const context: ServiceContext = {
      ...ground,
      events,
      appended,
      act: (plant, action) => intake.act(plant, action),
      healthy: () => isOpen() && healthy(),
    };

    if (needsStore) await keepIncidents(context);
    if (roles.includes("alerts")) await sendNotices(context, options);
    await feedInflux(context, options);
    if (needsStore) await keepUp(context, options);
    const consoleUrl = await (roles.includes("console") ? serveConsole : serveProbes)(context, options);
    const mqtt = roles.includes("ingest") ? await takeMqtt(context, topics, intake, options) : undefined;
    onStop(() => {
      isOpen = () => false;
    });

    start();
    isOpen = mqtt?.isReached ?? (() => true);
    return { consoleUrl, mqttUrl: mqtt?.url ?? "", events, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function pipelineFor(ground: Ground, options: ServiceOptions, needsStore: boolean): Promise<Pipeline> {
  const { kafka, roles = ROLES, dataFolder } = options;
  if (!kafka) return embeddedPipeline(ground);
  // Loaded here, so that a service without Kafka does not wait for its libraries.
  const { kafkaPipeline } = await import("./kafka/kafka-pipeline.ts");
  return kafkaPipeline(ground, { kafka, roles, needsStore, dataFolder });
}

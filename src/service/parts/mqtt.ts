import type { Logger } from "pino";
import type { Intake } from "../../ingest/intake.ts";
import { startBroker } from "../../ingest/mqtt/broker.ts";
import type { MqttVersion } from "../../ingest/mqtt/connection.ts";
import type { Accounts } from "../../ingest/mqtt/door.ts";
import type { Certificates, Credentials, Link } from "../../ingest/mqtt/link.ts";
import { MqttMetrics } from "../../ingest/mqtt/metrics.ts";
import { Reception } from "../../ingest/mqtt/reception.ts";
import { Subscriber } from "../../ingest/mqtt/subscriber.ts";
import { filterOf, type Topics } from "../../ingest/topics.ts";
import { InputError } from "../../plant/input-error.ts";
import type { ServiceContext } from "../context.ts";
import { explainHost, explainPort, isLoopback, LOOPBACK } from "./ports.ts";

export interface MqttSettings {
  dataFolder: string;
  /** Of the embedded broker. Port 0 picks a free one. */
  mqttPort: number;
  mqttHost?: string;
  mqttAccounts?: Accounts;
  /** Messages a second from one client. */
  mqttRate?: number;
  mqttCertificates?: Certificates;
  /** Takes the place of the embedded broker. */
  outsideBroker?: { url: URL; version?: MqttVersion; clientId?: string; credentials?: Credentials };
}

const DEFAULT_RATE = 50_000;

/** Gives the address of the broker that readings go to, and tells whether it has been reached since the start. */
export async function takeMqtt(
  { log, onStop, metrics }: Pick<ServiceContext, "log" | "onStop" | "metrics">,
  topics: Topics,
  intake: Pick<Intake, "take">,
  settings: MqttSettings,
): Promise<{ url: string; isReached(): boolean }> {
  const { dataFolder, outsideBroker, mqttCertificates: certificates } = settings;
  const reception = new Reception({ topics, intake, metrics: new MqttMetrics(metrics), dataFolder, log });
  let isReached = !outsideBroker;
  const link = outsideBroker
    ? new Subscriber({
        ...outsideBroker,
        clientId: outsideBroker.clientId ?? reception.clientId,
        certificates,
        filters: topics.filters(),
        filterOf,
        receive: reception.receive,
        onChange: (connected) => {
          isReached ||= connected;
          if (connected) reception.connected();
          else reception.disconnected();
        },
        log,
      })
    : await embeddedBroker(settings, reception, log);
  onStop(async () => {
    await link.close();
    reception.stop();
  });
  topics.sparkplug.commands.subscribe(({ topic, payload }) => link.publish(topic, payload));
  if (link instanceof Subscriber) await link.start();
  else reception.connected();
  return { url: link.url, isReached: () => isReached };
}

async function embeddedBroker(settings: MqttSettings, { receive }: Reception, log: Logger): Promise<Link> {
  const { mqttHost: host = LOOPBACK, mqttPort: port, mqttAccounts: accounts = {} } = settings;
  const { mqttCertificates: certificates, mqttRate: rate = DEFAULT_RATE } = settings;
  if (!isLoopback(host) && !accounts.publisher)
    throw new InputError("With this --mqtt-host other computers could publish. Set SLUDGETWIN_MQTT_PASSWORD.");
  if (!isLoopback(host) && !certificates)
    log.warn("MQTT passwords cross the network unencrypted. Give --mqtt-cert and --mqtt-key.");
  return startBroker({ host, port, accounts, certificates, rate, receive, log })
    .catch(explainPort(port, "--mqtt-port"))
    .catch(explainHost(host, "--mqtt-host"));
}

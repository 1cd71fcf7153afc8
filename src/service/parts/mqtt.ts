import { mkdirSync } from "node:fs";
import type { Intake } from "../../ingest/intake.ts";
import { startBroker } from "../../ingest/mqtt/broker.ts";
import type { MqttVersion } from "../../ingest/mqtt/connection.ts";
import type { Accounts } from "../../ingest/mqtt/door.ts";
import type { Certificates, Credentials, Link, Receive } from "../../ingest/mqtt/link.ts";
import { recall, remember } from "../../ingest/mqtt/memory.ts";
import { Subscriber } from "../../ingest/mqtt/subscriber.ts";
import { filterOf, type Topics } from "../../ingest/topics.ts";
import { InputError } from "../../plant/input-error.ts";
import type { ServiceContext } from "../context.ts";
import { explainPort, LOOPBACK } from "./ports.ts";

export interface MqttSettings {
  dataFolder: string;
  /** Of the embedded broker. Port 0 picks a free one. */
  mqttPort: number;
  mqttHost?: string;
  mqttAccounts?: Accounts;
  mqttRate?: number;
  mqttCertificates?: Certificates;
  /** Takes the place of the embedded broker. */
  outsideBroker?: { url: URL; version?: MqttVersion; clientId?: string; credentials?: Credentials };
}

/** Gives the address of the broker that readings go to. */
export async function takeMqtt(
  { log, onStop }: Pick<ServiceContext, "log" | "onStop" | "metrics">,
  topics: Topics,
  intake: Pick<Intake, "take">,
  settings: MqttSettings,
): Promise<string> {
  const { dataFolder, outsideBroker, mqttCertificates: certificates } = settings;
  const receive: Receive = ({ topic, payload }, done) => intake.take(topics.decode(topic, payload), done);
  let link: Link;
  if (outsideBroker) {
    const memory = recall(dataFolder);
    mkdirSync(dataFolder, { recursive: true });
    remember(dataFolder, memory);
    const clientId = outsideBroker.clientId ?? memory.clientId;
    const filters = topics.filters();
    const onChange = (): void => {};
    const subscriber = new Subscriber({
      ...outsideBroker,
      clientId,
      certificates,
      filters,
      filterOf,
      receive,
      onChange,
      log,
    });
    await subscriber.start();
    link = subscriber;
  } else {
    const {
      mqttHost: host = LOOPBACK,
      mqttPort: port,
      mqttAccounts: accounts = {},
      mqttRate: rate = 50_000,
    } = settings;
    if (host !== LOOPBACK && !accounts.publisher) throw new InputError("Set SLUDGETWIN_MQTT_PASSWORD.");
    link = await startBroker({ host, port, accounts, certificates, rate, receive, log }).catch(
      explainPort(port, "--mqtt-port"),
    );
  }
  onStop(() => link.close());
  return link.url;
}

import type { Intake } from "../../ingest/intake.ts";
import { startBroker } from "../../ingest/mqtt/broker.ts";
import type { Topics } from "../../ingest/topics.ts";
import type { ServiceContext } from "../context.ts";
import { explainPort, LOOPBACK } from "./ports.ts";

export interface MqttSettings {
  /** Port 0 picks a free one. */
  mqttPort: number;
}

/** Gives the address of the broker that readings go to. */
export async function takeMqtt(
  { log, onStop }: ServiceContext,
  topics: Topics,
  intake: Pick<Intake, "take">,
  { mqttPort }: MqttSettings,
): Promise<string> {
  const broker = await startBroker({
    host: LOOPBACK,
    port: mqttPort,
    receive: (topic, payload, done) => intake.take(topics.decode(topic, payload), done),
    log,
  }).catch(explainPort(mqttPort, "--mqtt-port"));
  onStop(() => broker.close());
  return broker.url;
}

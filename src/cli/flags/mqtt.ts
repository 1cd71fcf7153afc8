import type { Command, OptionValues } from "commander";
import type { MqttSettings } from "../../service/parts/mqtt.ts";
import { portFlag } from "./port.ts";

export function addMqttFlags(command: Command): void {
  command.option("--mqtt-port <number>", "the broker's port", portFlag("--mqtt-port"), 1883);
}

export function mqttSettings(flags: OptionValues): MqttSettings {
  return { mqttPort: flags.mqttPort };
}

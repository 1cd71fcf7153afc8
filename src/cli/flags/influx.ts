import type { Command, OptionValues } from "commander";
import type { InfluxSettings } from "../../service/parts/influx.ts";

export function addInfluxFlags(command: Command): void {
  void command;
}

export function influxSettings(flags: OptionValues): InfluxSettings {
  return { ...flags.none };
}

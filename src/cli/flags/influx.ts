import type { Command, OptionValues } from "commander";
import { parseTarget } from "../../history/influx/target.ts";
import type { InfluxLogin } from "../../ingest/influx-address.ts";
import type { InfluxSettings } from "../../service/parts/influx.ts";
import { secret } from "./secret.ts";

export function addInfluxFlags(command: Command): void {
  command.option(
    "--influx <url>",
    "also write to InfluxDB, like http://localhost:8086/DATABASE (login: INFLUX_USERNAME, INFLUX_PASSWORD)",
    parseTarget,
  );
}

export function influxSettings({ influx: target }: OptionValues): InfluxSettings {
  return target ? { influx: { target, login: influxLogin() } } : {};
}

/** InfluxDB 2 and 3 take a token as the password, with any name. */
export function influxLogin(): InfluxLogin | undefined {
  const [username, password] = [secret("INFLUX_USERNAME"), secret("INFLUX_PASSWORD")];
  return username || password ? { username: username ?? "sludgetwin", password: password ?? "" } : undefined;
}

import { unescape as percentDecoded } from "node:querystring";
import { type Command, Option, type OptionValues } from "commander";
import type { Credentials } from "../../ingest/mqtt/link.ts";
import { InputError, quoted } from "../../plant/input-error.ts";
import type { MqttSettings } from "../../service/parts/mqtt.ts";
import { certificates } from "./certificates.ts";
import { portFlag } from "./port.ts";
import { secret } from "./secret.ts";

export function addMqttFlags(command: Command): void {
  const embedded = (flags: string, text: string): Option => new Option(flags, text).conflicts("mqtt");
  command
    .option("--mqtt-port <number>", "the embedded broker's port", portFlag("--mqtt-port"), 1883)
    .addOption(embedded("--mqtt-host <address>", "where the embedded broker listens (default: 127.0.0.1)"))
    .addOption(
      embedded("--mqtt-rate <number>", "the most messages a second from one client (default: 50000)").argParser(rate),
    )
    .option("--mqtt <url>", "an outside broker in place of the embedded one: mqtt://host:port or mqtts://host:port")
    .addOption(new Option("--mqtt-version <version>", "of MQTT (default: 5, or else 3.1.1)").choices(["5", "3.1.1"]))
    .option("--mqtt-client-id <id>", "names the session on the outside broker (default: kept in the data folder)")
    .option("--mqtt-ca <file>", "the authority that signed the other side's certificate")
    .option("--mqtt-cert <file>", "this side's TLS certificate")
    .option("--mqtt-key <file>", "the key of that certificate");
}

export function mqttSettings(flags: OptionValues): Omit<MqttSettings, "dataFolder"> {
  const { mqttPort, mqttHost, mqttRate, mqttVersion: version, mqttClientId: clientId } = flags;
  const shared = { mqttPort, mqttCertificates: certificates("mqtt", flags) };
  const [username, password] = [secret("SLUDGETWIN_MQTT_USERNAME"), secret("SLUDGETWIN_MQTT_PASSWORD")];
  if (flags.mqtt === undefined) {
    if ((version ?? clientId) !== undefined)
      throw new InputError("--mqtt-version and --mqtt-client-id are for an outside broker. Add --mqtt.");
    if (flags.mqttCa && !flags.mqttCert)
      throw new InputError("The embedded broker needs --mqtt-cert and --mqtt-key beside --mqtt-ca.");
    if (username && !password) throw new InputError("SLUDGETWIN_MQTT_USERNAME needs SLUDGETWIN_MQTT_PASSWORD.");
    const viewer = account("viewer", secret("SLUDGETWIN_MQTT_VIEWER_PASSWORD"));
    return { ...shared, mqttHost, mqttRate, mqttAccounts: { publisher: account(username, password), viewer } };
  }
  const { url, credentials: inUrl } = brokerUrl(flags.mqtt);
  if (shared.mqttCertificates && url.protocol !== "mqtts:")
    throw new InputError("--mqtt-ca, --mqtt-cert and --mqtt-key are for TLS. Start the --mqtt address with mqtts://.");
  if (clientId === "") throw new InputError("--mqtt-client-id is empty, and a session needs a name.");
  const name = username ?? inUrl?.username;
  const credentials = account(name, password ?? inUrl?.password) ?? (name ? { username: name } : undefined);
  return { ...shared, outsideBroker: { url, version, clientId, credentials } };
}

function account(username = "sludgetwin", password?: string): Credentials | undefined {
  return password ? { username, password } : undefined;
}

function rate(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InputError(`--mqtt-rate: ${quoted(text)} is no rate. Give a whole number of messages a second.`);
}

/** The text may hold a password, so no message repeats it. */
function brokerUrl(text: string): { url: URL; credentials?: Credentials } {
  const fault = new InputError("--mqtt must be like mqtt://host:1883, or mqtts://host:8883 for TLS.");
  if (!URL.canParse(text)) throw fault;
  const { protocol, host, pathname, search, hash, username, password } = new URL(text);
  if (!/^mqtts?:$/.test(protocol) || !host || pathname.length > 1 || search || hash) throw fault;
  const url = new URL(`${protocol}//${host}`);
  return username
    ? { url, credentials: { username: percentDecoded(username), password: percentDecoded(password) } }
    : { url };
}

import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { InputError } from "../../plant/input-error.ts";
import { MINUTE, SECOND } from "../../plant/time.ts";
import { Connection, type ConnectionOptions, type MqttVersion, NotStored } from "./connection.ts";
import type { Link, Receive } from "./link.ts";

export interface SubscriberOptions extends Omit<ConnectionOptions, "version"> {
  /** Without one it tries 5, and then 3.1.1. */
  version?: MqttVersion;
  filters: string[];
  /** The filter that brings a topic. One that is left in the session from an older plant file is taken out. */
  filterOf(topic: string): string;
  /** Called with true once it has subscribed, and with false when that connection is lost. */
  onChange(connected: boolean): void;
  log: Logger;
}

const RETRY = { first: SECOND / 4, longest: 5 * SECOND };
const FIRST_WAIT = 10 * SECOND;
const REMIND = 10 * MINUTE;

const LEFT_WITH_BROKER = "Messages cannot be stored, so they are left with the MQTT broker.";

/** SUBACK codes from here on, in either version. */
const REFUSED = 0x80;
/** CONNACK codes, of 3.1.1 and of 5. */
const WRONG_VERSION: unknown[] = [1, 0x84];
const WRONG_CLIENT_ID: unknown[] = [2, 0x85];
const WRONG_CREDENTIALS: unknown[] = [4, 5, 0x86, 0x87];

/** Keeps a persistent session with an outside broker, through any outage of the broker or of the disk. */
export class Subscriber implements Link {
  readonly url: string;
  private readonly options: SubscriberOptions;
  private readonly stopping = new AbortController();
  /** Those that are wanted, and those that have been taken out already. */
  private readonly knownFilters: Set<string>;
  private version: MqttVersion;
  private connection?: Connection;
  private hasSubscribed = false;
  private lastComplaint = { text: "", at: 0 };

  constructor(options: SubscriberOptions) {
    this.options = options;
    this.url = `${options.url.protocol}//${options.url.host}`;
    this.version = options.version ?? "5";
    this.knownFilters = new Set(options.filters);
  }

  /** Rejects if the broker turns the settings down. One that cannot be reached is waited for a while, and then tried on. */
  async start(): Promise<void> {
    const deadline = performance.now() + FIRST_WAIT;
    let failure = await this.connect();
    while (failure && !(failure instanceof NotStored) && !remedyFor(failure) && performance.now() < deadline) {
      this.complain(failure);
      await sleep(RETRY.first);
      failure = await this.connect();
    }
    const remedy = failure && remedyFor(failure);
    if (failure && remedy)
      throw new InputError(`The MQTT broker at ${this.url} cannot be used: ${causeOf(failure)}. ${remedy}`);
    void this.stayConnected(failure);
  }

  publish(topic: string, payload: Buffer): void {
    this.connection?.publish(topic, payload);
  }

  async close(): Promise<void> {
    this.stopping.abort();
    await this.connection?.close();
  }

  private async stayConnected(firstFailure?: Error): Promise<void> {
    const { signal } = this.stopping;
    let delay = RETRY.first;
    for (let failure = firstFailure; !signal.aborted; failure = await this.connect()) {
      const since = performance.now();
      const cause = failure ?? (await (this.connection as Connection).ended);
      if (signal.aborted) return;
      if (!failure) this.options.onChange(false);
      this.complain(cause);
      delay = performance.now() - since > RETRY.longest ? RETRY.first : Math.min(2 * delay, RETRY.longest);
      await sleep(delay, undefined, { signal }).catch(() => {});
      if (signal.aborted) return;
    }
  }

  /** Gives the error if it fails. */
  private async connect(): Promise<Error | undefined> {
    const connection = new Connection({ ...this.options, version: this.version, receive: this.receive });
    this.connection = connection;
    const failure = await Promise.race([connection.ended, this.subscribe(connection)]);
    if (!failure) this.options.onChange(true);
    const mayFallBack = !this.options.version && this.version === "5" && !this.stopping.signal.aborted;
    if (!failure || !mayFallBack || !WRONG_VERSION.includes(codeOf(failure))) return failure;
    this.version = "3.1.1";
    return this.connect();
  }

  private async subscribe(connection: Connection): Promise<undefined> {
    const { filters, clientId, log } = this.options;
    const resumed = await connection.accepted;
    if (this.hasSubscribed && !resumed)
      log.warn("The MQTT broker has lost the session, and any messages that it held. Turn on its persistence.");
    const granted = this.hasSubscribed && resumed ? [] : await connection.subscribe(filters);
    const refused = filters.filter((_, i) => granted[i] >= REFUSED);
    if (granted.includes(0))
      log.warn("The MQTT broker grants only QoS 0, so what is not stored at once is lost. Allow this user QoS 1.");
    if (refused.length > 0) log.error({ refused }, "The MQTT broker refuses these topics. Let this user read them.");
    this.hasSubscribed = true;
    // While the disk is full it connects again and again, which is no news.
    if (resumed && this.lastComplaint.text === LEFT_WITH_BROKER) return;
    this.lastComplaint.text = "";
    log.info({ broker: this.url, version: this.version, clientId, resumed }, "Connected to the MQTT broker.");
  }

  private readonly receive: Receive = (message, done) => {
    const filter = this.options.filterOf(message.topic);
    if (!this.knownFilters.has(filter)) {
      this.knownFilters.add(filter);
      this.connection?.unsubscribe(filter);
    }
    this.options.receive(message, done);
  };

  private complain(cause: Error): void {
    const text =
      cause instanceof NotStored
        ? LEFT_WITH_BROKER
        : `No connection to the MQTT broker: ${causeOf(cause)}. ${remedyFor(cause) ?? "Trying again."}`;
    if (text === this.lastComplaint.text && performance.now() - this.lastComplaint.at < REMIND) return;
    this.lastComplaint = { text, at: performance.now() };
    this.options.log.warn({ broker: this.url }, text);
  }
}

const codeOf = (error: Error): unknown => (error as { code?: unknown }).code;

/** OpenSSL's messages are long, and their `reason` is the part to read. */
const causeOf = (error: Error & { reason?: string }): string => error.reason || error.message || String(codeOf(error));

/** For the faults that waiting will not mend. */
function remedyFor(error: Error): string | undefined {
  const code = codeOf(error);
  if (WRONG_CREDENTIALS.includes(code)) return "Check SLUDGETWIN_MQTT_USERNAME and SLUDGETWIN_MQTT_PASSWORD.";
  if (WRONG_VERSION.includes(code)) return "Choose another with --mqtt-version.";
  if (WRONG_CLIENT_ID.includes(code)) return "Choose another with --mqtt-client-id.";
  if (/^ERR_SSL_|^EPROTO$/.test(String(code))) return "Check the port, --mqtt-cert and --mqtt-key.";
  if (/CERT|^UNABLE_TO_/.test(String(code))) return "Check the host's name, and give its authority with --mqtt-ca.";
  return undefined;
}

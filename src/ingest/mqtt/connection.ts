import { connect as connectPlain, isIP, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { connect as connectTls } from "node:tls";
import { type IPublishPacket, MqttClient } from "mqtt";
import { SECOND } from "../../plant/time.ts";
import type { Certificates, Credentials, Receive } from "./link.ts";
import { withPacketsCut } from "./packet-cutter.ts";
import { MAX_UNSTORED_MESSAGES, Receipts } from "./receipts.ts";

export type MqttVersion = "5" | "3.1.1";

export interface ConnectionOptions {
  url: URL;
  version: MqttVersion;
  clientId: string;
  credentials?: Credentials;
  certificates?: Certificates;
  receive: Receive;
}

const CONNECT_TIMEOUT = 10 * SECOND;
const FAREWELL = 5 * SECOND;
const KEEPALIVE_SECONDS = 30;
const SESSION_SECONDS = 30 * 86_400;
const FILTERS_A_PACKET = 100;

/** Given an error, the `mqtt` client sends no PUBACK and goes on to the next message. Tests hold it to that. */
const NOT_YET = new Error("The message is acknowledged once it is stored.");

/** A message could not be stored. The broker sends it again on the next connection. */
export class NotStored extends Error {}

/** One network connection of a persistent session. It never reconnects, so no receipt can outlive its message id. */
export class Connection {
  /** Whether the broker still had the session. Never settles if the connection ends first. */
  readonly accepted: Promise<boolean>;
  /** Gives the cause. */
  readonly ended: Promise<Error>;
  private readonly options: ConnectionOptions;
  private readonly client: MqttClient;
  private readonly receipts: Receipts;
  private cause?: Error;
  private isTaking = true;

  constructor(options: ConnectionOptions) {
    const { version, clientId, credentials } = options;
    const stream = withPacketsCut(dial(options));
    this.options = options;
    this.receipts = new Receipts(
      (packets) => stream.writable && stream.write(packets),
      (error) => this.drop(new NotStored(error.message)),
    );
    this.client = new MqttClient(() => stream, {
      ...credentials,
      clientId,
      clean: false,
      protocolVersion: version === "5" ? 5 : 4,
      properties:
        version === "5" ? { sessionExpiryInterval: SESSION_SECONDS, receiveMaximum: MAX_UNSTORED_MESSAGES } : undefined,
      keepalive: KEEPALIVE_SECONDS,
      connectTimeout: CONNECT_TIMEOUT,
      reconnectPeriod: 0,
      resubscribe: false,
      queueQoSZero: false,
      // Its debugging output would show the password.
      log: () => {},
    });
    this.client.handleMessage = (packet, next) => this.take(packet, () => next(NOT_YET));
    stream.on("error", (error) => this.drop(error));
    this.client.on("error", (error) => this.drop(error));
    this.client.on("disconnect", ({ reasonCode }) => this.drop(new Error(`it gave reason code ${reasonCode}`)));
    this.accepted = new Promise((resolve) => this.client.once("connect", (ack) => resolve(ack.sessionPresent)));
    // The client reports a refusal just after it has closed the stream.
    this.ended = new Promise((resolve) =>
      stream.once("close", () => setImmediate(() => resolve(this.cause ?? new Error("it closed the connection")))),
    );
  }

  /** Gives each filter's QoS, or 128 and up for a refusal. It asks for 1, as 2 is acknowledged before it is delivered. */
  async subscribe(filters: string[]): Promise<number[]> {
    const answers: number[] = [];
    for (let first = 0; first < filters.length; first += FILTERS_A_PACKET) {
      const batch = filters.slice(first, first + FILTERS_A_PACKET);
      const granted = await new Promise<unknown[]>((resolve) =>
        // In MQTT 5, `rh` asks for retained messages only where the subscription is new.
        this.client.subscribe(batch, { qos: 1, rh: 1 }, (_error, _grants, ack) => ack && resolve(ack.granted)),
      );
      answers.push(...granted.map(Number));
    }
    return answers;
  }

  unsubscribe(filter: string): void {
    this.client.unsubscribe(filter, () => {});
  }

  publish(topic: string, payload: Buffer): void {
    this.client.publish(topic, payload, { qos: 0 }, () => {});
  }

  /** Acknowledges what is being stored, so that it does not come again, and leaves the rest with the broker. */
  async close(): Promise<void> {
    this.isTaking = false;
    const patience = Promise.race([this.ended, sleep(FAREWELL, undefined, { ref: false })]);
    if (this.client.connected) {
      await Promise.race([this.receipts.allSent(), patience]);
      this.client.end();
      await patience;
    }
    this.client.stream.destroy();
  }

  private take({ topic, payload, retain, qos, messageId }: IPublishPacket, next: () => void): void {
    if (this.isTaking) {
      const done = this.receipts.expect(qos === 1 ? messageId : undefined, payload.length);
      this.options.receive({ topic, payload: payload as Buffer, retained: retain }, done);
      this.receipts.whenThereIsRoom(next);
    } else next();
  }

  private drop(cause: Error): void {
    this.cause ??= cause;
    this.isTaking = false;
    this.client.stream.destroy();
  }
}

function dial({ url, certificates }: ConnectionOptions): Socket {
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const socket =
    url.protocol === "mqtts:"
      ? connectTls({ host, port: Number(url.port || 8883), servername: isIP(host) ? undefined : host, ...certificates })
      : connectPlain({ host, port: Number(url.port || 1883) });
  return socket.setNoDelay();
}

import { once } from "node:events";
import { type AddressInfo, createServer, isIPv6, type Server, type Socket } from "node:net";
import type { Duplex } from "node:stream";
import { createServer as createTlsServer } from "node:tls";
import { Aedes, type Client, type PublishPacket } from "aedes";
import type { Logger } from "pino";
import { MINUTE, SECOND } from "../../plant/time.ts";
import { MAX_MESSAGE_BYTES } from "../payload.ts";
import { type Accounts, Door, type Role } from "./door.ts";
import type { Certificates, Link, Receive } from "./link.ts";
import { Pace } from "./pace.ts";
import { withPacketsCut } from "./packet-cutter.ts";

export interface BrokerOptions {
  host: string;
  port: number;
  accounts: Accounts;
  /** With a certificate it speaks TLS. With an authority too, it asks each client for a certificate. */
  certificates?: Certificates;
  /** Messages a second from one connection. */
  rate: number;
  receive: Receive;
  log: Logger;
}

interface Visitor {
  address: string;
  pace: Pace;
  role?: Role;
}

const MAX_CONNECTIONS = 4096;
const GREETING = 10 * SECOND;
const CONNECT = 0x10;

/** The embedded MQTT 3.1.1 broker. */
export async function startBroker(options: BrokerOptions): Promise<Link> {
  const { host, port, certificates, rate, log } = options;
  const visitors = new WeakMap<Duplex, Visitor>();
  const aedes = await guardedAedes(options, (client) => visitors.get(client?.conn as Duplex));

  const server = newServer(certificates, (socket) => {
    const connection = withPacketsCut(socket);
    const pace = new Pace(rate);
    visitors.set(connection, { address: String(socket.remoteAddress), pace });
    // A stranger must not have room set aside for a large message.
    socket.once("data", ([kind]: Buffer) => kind === CONNECT || connection.destroy(new Error("This is not MQTT.")));
    aedes.handle(connection);
  });
  const sockets = new Set<Socket>();
  server.on("connection", (socket) => sockets.add(socket.once("close", () => sockets.delete(socket))));
  server.maxConnections = MAX_CONNECTIONS;

  const close = async (): Promise<void> => {
    const closed = new Promise((resolve) => server.close(resolve));
    await new Promise<void>((resolve) => aedes.close(resolve));
    for (const socket of sockets) socket.destroy();
    await closed;
  };
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    await close();
    throw error;
  }
  server.on("error", (error) => log.error({ err: error }, "The broker could not accept a connection."));
  const scheme = certificates?.cert ? "mqtts" : "mqtt";
  return {
    url: `${scheme}://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    publish: (topic, payload) => aedes.publish({ topic, payload, qos: 0, retain: false } as PublishPacket, () => {}),
    close,
  };
}

function newServer(certificates: Certificates | undefined, serve: (socket: Socket) => void): Server {
  const manners = { noDelay: true, allowHalfOpen: true };
  if (!certificates?.cert) return createServer(manners, serve);
  const requestCert = certificates.ca !== undefined;
  return createTlsServer({ ...manners, ...certificates, requestCert, handshakeTimeout: GREETING }, serve);
}

async function guardedAedes(
  { accounts, receive, log }: BrokerOptions,
  visitorOf: (client: Client | null) => Visitor | undefined,
): Promise<Aedes> {
  const door = new Door(accounts);
  let warnedAt = Number.NEGATIVE_INFINITY;
  const warn = (address: string, text: string): void => {
    if (performance.now() - warnedAt < MINUTE) return;
    warnedAt = performance.now();
    log.warn({ address }, text);
  };
  const aedes: Aedes = await Aedes.createBroker({
    connectTimeout: GREETING,
    // A subscriber that stops reading holds up the publishers until it is dropped.
    drainTimeout: 5 * SECOND,
    // A backlog at QoS 2 may use every message id at once.
    maxInflightInbound: 0,
    authenticate(client, username, password, done) {
      const visitor = visitorOf(client) as Visitor;
      visitor.role = door.admit(visitor.address, username, password);
      if (!visitor.role) warn(visitor.address, "An MQTT client was refused: wrong credentials, or too many tries.");
      done(null, visitor.role !== undefined);
    },
    // An absent subscriber's messages would be queued in memory without end.
    authorizeSubscribe: (client, wanted, done) => done(null, client.clean ? wanted : Object.assign(wanted, { qos: 0 })),
    // This is the only hook that comes before the acknowledgement. Aedes reads no more from a client until it is done.
    authorizePublish(client, packet, done) {
      const visitor = visitorOf(client);
      if (visitor?.role !== "publisher") return done(new Error("A viewer may only subscribe."));
      if (packet.topic.startsWith("$SYS/")) return done(new Error("$SYS topics belong to the broker."));
      const payload = typeof packet.payload === "string" ? Buffer.from(packet.payload) : packet.payload;
      // Retained messages would pile up in memory, one for every topic that anyone ever used.
      packet.retain = false;
      // It may have been cut short, so subscribers must not take it for the whole.
      if (payload.length > MAX_MESSAGE_BYTES) packet.payload = Buffer.alloc(0);
      const deliver = (): void =>
        aedes.closed
          ? done(new Error("It is closing."))
          : receive({ topic: packet.topic, payload, retained: false }, done);
      if (!visitor.pace.run(deliver))
        warn(visitor.address, "An MQTT client publishes faster than --mqtt-rate, and is made to wait.");
    },
  });
  aedes.on("clientError", ({ id }, error) => log.debug({ client: id }, `MQTT client dropped: ${error.message}`));
  aedes.on("connectionError", (_client, error) => log.debug(`MQTT connection refused: ${error.message}`));
  return aedes;
}

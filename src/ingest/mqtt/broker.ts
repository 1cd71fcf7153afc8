import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { Duplex } from "node:stream";
import { Aedes } from "aedes";
import type { Logger } from "pino";
import type { Done } from "../group-commit.ts";
import { MAX_PAYLOAD_BYTES } from "../payload.ts";
import { PacketCutter } from "./packet-cutter.ts";

export interface BrokerOptions {
  host: string;
  port: number;
  /** The message is acknowledged when `done` is called. With an error, its client is disconnected instead. */
  receive(topic: string, payload: Buffer, done: Done): void;
  log: Logger;
}

export interface Broker {
  url: string;
  close(): Promise<void>;
}

/** The embedded MQTT 3.1.1 broker. */
export async function startBroker({ host, port, receive, log }: BrokerOptions): Promise<Broker> {
  const aedes = await Aedes.createBroker({
    // A backlog at QoS 2 may use every message id at once.
    maxInflightInbound: 0,
    // This is the only hook that comes before the acknowledgement.
    authorizePublish(_client, packet, done) {
      if (packet.topic.startsWith("$SYS/")) return done(new Error("$SYS topics belong to the broker."));
      const payload = typeof packet.payload === "string" ? Buffer.from(packet.payload) : packet.payload;
      // Retained messages would pile up in memory, one for every topic that anyone ever used.
      packet.retain = false;
      // It may have been cut short, so subscribers must not take it for the whole.
      if (payload.length > MAX_PAYLOAD_BYTES) packet.payload = Buffer.alloc(0);
      receive(packet.topic, payload, done);
    },
  });
  aedes.on("clientError", ({ id }, error) => log.debug({ client: id }, `MQTT client dropped: ${error.message}`));
  aedes.on("connectionError", (_client, error) => log.debug(`MQTT connection refused: ${error.message}`));

  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true, allowHalfOpen: true }, (socket) => {
    sockets.add(socket.once("close", () => sockets.delete(socket)));
    aedes.handle(withPacketsCut(socket));
  });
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
  return { url: `mqtt://${host}:${(server.address() as AddressInfo).port}`, close };
}

function withPacketsCut(socket: Socket): Duplex {
  const cutter = new PacketCutter();
  const connection = new Duplex({
    read: () => socket.resume(),
    writev: (parts, done) => socket.write(Buffer.concat(parts.map(({ chunk }) => chunk)), done),
    destroy(error, done) {
      socket.destroy();
      done(error);
    },
  });
  socket.on("data", (chunk: Buffer) => {
    try {
      const kept = cutter.cut(chunk);
      if (kept.length > 0 && !connection.push(kept)) socket.pause();
    } catch (error) {
      connection.destroy(error as Error);
    }
  });
  socket.on("end", () => connection.push(null));
  socket.on("error", (error) => connection.destroy(error));
  return connection;
}

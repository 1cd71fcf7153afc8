import type { Socket } from "node:net";
import { Duplex } from "node:stream";

/** Holds the longest topic, a message id, and more payload than is allowed. */
export const MAX_PACKET_BYTES = 2 ** 20 + 2 ** 17;
/** MAX_PACKET_BYTES as a "remaining length" (MQTT 3.1.1, 2.2.3): seven bits a byte, the lowest first. */
const CUT_LENGTH = [0x80, 0x80, 0x48];
const MAX_CONTROL_BYTES = 2 ** 17;
const MAX_HEADER_BYTES = 5;
const PUBLISH = 3;

/**
 * Cuts a huge PUBLISH short as it streams in. The parser would gather all of it, up to 256 MB, and hanging up
 * would only make the peer send it again. Cut, it is refused and acknowledged like any oversized payload.
 */
export class PacketCutter {
  private halfHeader?: Buffer;
  private toKeep = 0;
  private toDrop = 0;

  /** The bytes to pass on. Throws where the stream cannot be mended. */
  cut(chunk: Buffer): Buffer {
    const bytes = this.halfHeader ? Buffer.concat([this.halfHeader, chunk]) : chunk;
    this.halfHeader = undefined;
    const kept: Buffer[] = [];
    let [from, at] = [0, 0];
    while (at < bytes.length) {
      if (this.toKeep > 0) {
        const passed = Math.min(this.toKeep, bytes.length - at);
        this.toKeep -= passed;
        at += passed;
      } else if (this.toDrop > 0) {
        const dropped = Math.min(this.toDrop, bytes.length - at);
        kept.push(bytes.subarray(from, at));
        this.toDrop -= dropped;
        at += dropped;
        from = at;
      } else {
        const body = this.openPacket(bytes, at);
        if (body === undefined) {
          this.halfHeader = bytes.subarray(at);
          break;
        }
        if (this.toDrop > 0) {
          kept.push(bytes.subarray(from, at), Buffer.of(bytes[at], ...CUT_LENGTH));
          from = body;
        }
        at = body;
      }
    }
    const rest = bytes.subarray(from, at);
    return kept.length === 0 ? rest : Buffer.concat([...kept, rest]);
  }

  /** Gives where the packet's body starts, unless the rest of its header is still to come. */
  private openPacket(bytes: Buffer, start: number): number | undefined {
    let length = 0;
    for (let digit = 1; digit < MAX_HEADER_BYTES; digit++) {
      if (start + digit >= bytes.length) return undefined;
      length += (bytes[start + digit] & 0x7f) << (7 * (digit - 1));
      if (bytes[start + digit] >= 0x80) continue;
      if (length > MAX_CONTROL_BYTES && bytes[start] >> 4 !== PUBLISH)
        throw new Error("A control packet is larger than 128 KiB.");
      this.toKeep = Math.min(length, MAX_PACKET_BYTES);
      this.toDrop = length - this.toKeep;
      return start + digit + 1;
    }
    throw new Error("This is not MQTT.");
  }
}

/** The socket as a stream in which no packet is larger than MAX_PACKET_BYTES. */
export function withPacketsCut(socket: Socket): Duplex {
  const cutter = new PacketCutter();
  const connection = new Duplex({
    allowHalfOpen: socket.allowHalfOpen,
    read: () => socket.resume(),
    writev: (parts, done) => socket.write(Buffer.concat(parts.map(({ chunk }) => chunk)), done),
    final: (done) => socket.end(() => done()),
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

/** Holds the longest topic, a message id, and more payload than is allowed. */
export const MAX_PACKET_BYTES = 2 ** 17;
/** MAX_PACKET_BYTES as a "remaining length" (MQTT 3.1.1, 2.2.3): seven bits a byte, the lowest first. */
const CUT_LENGTH = [0x80, 0x80, 0x08];
const MAX_HEADER_BYTES = 5;
const PUBLISH = 3;

/**
 * Cuts a huge PUBLISH short as it streams in. The broker would gather all of it, up to 256 MB, and hanging up
 * would only make the client send it again. Cut, it is refused and acknowledged like any oversized payload.
 */
export class PacketCutter {
  private header: number[] = [];
  private toKeep = 0;
  private toDrop = 0;

  /** The bytes to pass on. Throws where the stream cannot be mended. */
  cut(chunk: Buffer): Buffer {
    const kept: Buffer[] = [];
    for (let at = 0; at < chunk.length; ) {
      if (this.toKeep > 0) {
        const part = chunk.subarray(at, at + this.toKeep);
        kept.push(part);
        this.toKeep -= part.length;
        at += part.length;
      } else if (this.toDrop > 0) {
        const dropped = Math.min(this.toDrop, chunk.length - at);
        this.toDrop -= dropped;
        at += dropped;
      } else {
        const byte = chunk[at++];
        if (this.header.push(byte) > 1 && byte < 0x80) kept.push(this.openPacket());
        else if (this.header.length === MAX_HEADER_BYTES) throw new Error("This is not MQTT.");
      }
    }
    return Buffer.concat(kept);
  }

  private openPacket(): Buffer {
    const [kind, ...digits] = this.header.splice(0);
    const length = digits.reduceRight((sum, digit) => sum * 128 + (digit & 0x7f), 0);
    this.toKeep = Math.min(length, MAX_PACKET_BYTES);
    this.toDrop = length - this.toKeep;
    if (this.toDrop > 0 && kind >> 4 !== PUBLISH) throw new Error("A control packet is larger than 128 KiB.");
    return Buffer.from([kind, ...(this.toDrop > 0 ? CUT_LENGTH : digits)]);
  }
}

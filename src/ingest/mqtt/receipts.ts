import type { Done } from "../group-commit.ts";

/** Past either limit the connection is not read, and so the broker keeps the backlog. */
export const MAX_UNSTORED_MESSAGES = 10_000;
const MAX_UNSTORED_BYTES = 32 * 2 ** 20;

/** A PUBACK's fixed header. With the message id after it, it means success in MQTT 3.1.1 and 5 alike. */
const PUBACK = 0x4002_0000;

interface Receipt {
  /** None at QoS 0. */
  messageId?: number;
  bytes: number;
  isStored: boolean;
}

/** Acknowledges one connection's messages once they are stored, in the order in which they came (MQTT 4.6). */
export class Receipts {
  private readonly send: (packets: Buffer) => void;
  private readonly fail: (error: Error) => void;
  private readonly open: Receipt[] = [];
  private readonly waiting: { until: () => boolean; resume: () => void }[] = [];
  private bytes = 0;
  private isDue = false;

  constructor(send: (packets: Buffer) => void, fail: (error: Error) => void) {
    this.send = send;
    this.fail = fail;
  }

  expect(messageId: number | undefined, bytes: number): Done {
    const receipt = { messageId, bytes, isStored: false };
    this.open.push(receipt);
    this.bytes += bytes;
    return (error) => {
      if (error) return this.fail(error);
      receipt.isStored = true;
      // A commit answers many messages in one go, and they share a write.
      if (!this.isDue) queueMicrotask(() => this.acknowledge());
      this.isDue = true;
    };
  }

  whenThereIsRoom(resume: () => void): void {
    if (this.hasRoom()) resume();
    else this.waiting.push({ until: () => this.hasRoom(), resume });
  }

  allSent(): Promise<void> {
    const until = (): boolean => this.open.length === 0;
    return new Promise((resume) => (until() ? resume() : this.waiting.push({ until, resume })));
  }

  private hasRoom(): boolean {
    return this.open.length < MAX_UNSTORED_MESSAGES && this.bytes < MAX_UNSTORED_BYTES;
  }

  private acknowledge(): void {
    this.isDue = false;
    const unstored = this.open.findIndex(({ isStored }) => !isStored);
    const stored = this.open.splice(0, unstored < 0 ? this.open.length : unstored);
    const packets = Buffer.allocUnsafe(4 * stored.length);
    let length = 0;
    for (const { messageId, bytes } of stored) {
      this.bytes -= bytes;
      if (messageId !== undefined) length = packets.writeUInt32BE(PUBACK + messageId, length);
    }
    if (length > 0) this.send(packets.subarray(0, length));
    for (const waiter of this.waiting.splice(0))
      if (waiter.until()) waiter.resume();
      else this.waiting.push(waiter);
  }
}

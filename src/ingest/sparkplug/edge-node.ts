import { z } from "zod";
import { SECOND } from "../../plant/time.ts";
import type { Message } from "../mqtt/link.ts";
import type { Refusal } from "../refusal.ts";
import { type Arrival, refusal, type Target } from "../route.ts";
import { birthSchema, Device, timeOf } from "./device.ts";
import { decodePayload, metricValue, type Payload } from "./wire.ts";

export const nodeMemorySchema = z.object({
  bdSeq: z.number().optional(),
  clockOffset: z.number(),
  births: z.array(z.tuple([z.string(), birthSchema.nullable()])),
});

export type NodeMemory = z.output<typeof nodeMemorySchema>;

/** Stands for the node's own metrics among those of its devices. */
const ITSELF = "";
const KINDS = ["NBIRTH", "NDATA", "NDEATH", "DBIRTH", "DDATA", "DDEATH"];
const ASK_AGAIN = 10 * SECOND;

/** Follows one Sparkplug edge node and its devices through their births and deaths. */
export class EdgeNode {
  /** Has sent nothing since the roll was called. */
  isAbsent = false;
  private readonly devices = new Map<string, Device>();
  private readonly targets: Target[] = [];
  private readonly requestBirth: () => void;
  /** Names the node's MQTT session, in its birth and in its will. */
  private bdSeq?: number;
  private nextSeq?: number;
  /** Its clock less ours. A will is written long before it is sent, so a death has to be dated here. */
  private clockOffset = 0;
  /** Devices that have not been born again since the node was. */
  private readonly awaited = new Set<Device>();
  private needsBirth = true;
  private askedAt = Number.NEGATIVE_INFINITY;

  constructor(requestBirth: () => void) {
    this.requestBirth = requestBirth;
  }

  follow(device: string | undefined, targets: Target[]): void {
    this.devices.set(device ?? ITSELF, new Device(targets));
    this.targets.push(...targets);
  }

  take(message: Message, kind: string, name = ITSELF): (Arrival | Refusal)[] {
    // The specification forbids retaining these, and a retained one could be from any session.
    if (!KINDS.includes(kind) || message.retained) return [];
    const device = this.devices.get(name);
    const payload = decodePayload(message.payload);
    if (typeof payload === "string") return [refusal(message, device?.targets ?? this.targets, payload)];
    if (kind === "NDEATH") return this.died(payload);
    this.isAbsent = false;
    const sent = timeOf(payload.timestamp);
    if (typeof sent === "number") this.clockOffset = sent - Date.now();
    if (kind === "NBIRTH") this.born(payload);
    else this.count(payload);

    if (kind === "DDEATH") return device?.died(this.now()) ?? [];
    if (kind.endsWith("BIRTH")) {
      if (device) this.awaited.delete(device);
      return device?.born(payload) ?? [];
    }
    // All births come before any data, so a device that is still awaited has gone.
    const gone = [...this.awaited].flatMap((each) => each.died(this.now()));
    this.awaited.clear();
    const isUnborn = device !== undefined && !device.birth;
    this.needsBirth ||= isUnborn;
    if (this.needsBirth) this.askForBirth();
    const unnamed = isUnborn && payload.metrics?.some((metric) => !metric.name);
    return [
      ...gone,
      ...(device?.data(payload) ?? []),
      ...(unnamed ? [refusal(message, device.targets, "data before the birth")] : []),
    ];
  }

  /** Changes travel at QoS 0, so after any gap only a new birth tells how things stand. */
  callRoll(): void {
    this.needsBirth = true;
    this.isAbsent = this.mayAsk();
    if (this.mayAsk()) this.requestBirth();
  }

  stale(): Arrival[] {
    return [...this.devices.values()].flatMap((device) => device.stale(this.now()));
  }

  get memory(): NodeMemory {
    const births = [...this.devices].map(([name, { birth }]): NodeMemory["births"][number] => [name, birth ?? null]);
    return { bdSeq: this.bdSeq, clockOffset: this.clockOffset, births };
  }

  restore({ bdSeq, clockOffset, births }: NodeMemory): void {
    this.bdSeq = bdSeq;
    this.clockOffset = clockOffset;
    const known = new Map(births);
    for (const [name, device] of this.devices) device.birth = known.get(name) ?? undefined;
  }

  /** Sparingly, because a node that numbers its messages wrongly would be asked after every one. */
  private askForBirth(): void {
    if (!this.mayAsk() || performance.now() - this.askedAt < ASK_AGAIN) return;
    this.askedAt = performance.now();
    this.requestBirth();
  }

  private mayAsk(): boolean {
    return this.targets.every(({ sensor }) => sensor.feed.rebirth);
  }

  private born(payload: Payload): void {
    this.bdSeq = bdSeqOf(payload);
    this.nextSeq = undefined;
    this.needsBirth = false;
    this.count(payload);
    for (const device of this.devices.values()) this.awaited.add(device);
  }

  /** The will of an earlier session may come after the birth of the present one. */
  private died(payload: Payload): Arrival[] {
    const bdSeq = bdSeqOf(payload);
    if (bdSeq !== undefined && this.bdSeq !== undefined && bdSeq !== this.bdSeq) return [];
    return [...this.devices.values()].flatMap((device) => device.died(this.now()));
  }

  private count({ seq }: Payload): void {
    if (seq === undefined) return;
    this.needsBirth ||= this.nextSeq !== undefined && Number(seq) !== this.nextSeq;
    this.nextSeq = (Number(seq) + 1) % 256;
  }

  private now(): number {
    return Date.now() + this.clockOffset;
  }
}

function bdSeqOf({ metrics }: Payload): number | undefined {
  const metric = metrics?.find(({ name }) => name === "bdSeq");
  const value = metric && metricValue(metric, metric.datatype);
  return typeof value === "number" && Number.isFinite(value) ? value : undefined;
}

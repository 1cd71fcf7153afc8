import { z } from "zod";
import { packRecord, unpackRecord } from "../../ingest/kafka/records.ts";
import type { TwinEvent } from "../../plant/events.ts";
import type { Checkpoint } from "../store/checkpoint.ts";

// Kafka counts offsets from 0, and a twin's log from 1. Records hold Kafka's numbers.

/** Any worker gives an event the same place, so the place tells a repeat from a new event. */
export interface EventPlace {
  /** The offset of the log record that brought it about. */
  cause: number;
  /** Among that record's events. */
  rank: number;
}

export interface PlacedEvent extends EventPlace {
  event: TwinEvent;
}

export interface PlacedCheckpoint extends Checkpoint {
  /** Of the events that came with it. */
  lastEvent: EventPlace | null;
}

const place = { cause: z.int(), rank: z.int() };

const eventSchema = z.object({
  ...place,
  event: z.looseObject({ type: z.string(), time: z.iso.datetime() }),
}) as unknown as z.ZodType<PlacedEvent>;

const checkpointSchema = z
  .object({
    next: z.int(),
    lastEvent: z.object(place).nullable(),
    version: z.int(),
    fingerprint: z.string(),
    state: z.instanceof(Uint8Array),
  })
  .transform(({ next, ...rest }) => ({ ...rest, offset: next }));

/** `causes` are offsets in a twin's log. */
export function placesOf(causes: number[]): EventPlace[] {
  return causes.map((cause, i) => ({ cause: cause - 1, rank: i - causes.indexOf(cause) }));
}

export function packEvent(event: TwinEvent, { cause, rank }: EventPlace): Buffer {
  // Through JSON, so that it is the event that the embedded store would hold.
  return packRecord({ cause, rank, event: JSON.parse(JSON.stringify(event)) });
}

export function unpackEvent(value: Buffer | null): PlacedEvent | undefined {
  return unpackRecord(value, eventSchema);
}

export function packCheckpoint({ offset, version, fingerprint, state }: Checkpoint, lastEvent?: EventPlace): Buffer {
  return packRecord({ next: offset, lastEvent: lastEvent ?? null, version, fingerprint, state: Buffer.from(state) });
}

export function unpackCheckpoint(value: Buffer | null): PlacedCheckpoint | undefined {
  return unpackRecord(value, checkpointSchema);
}

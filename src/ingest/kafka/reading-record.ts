import type { Plant } from "../../plant/plant.ts";
import { PLAIN_FEED } from "../../plant/sources.ts";
import { MAX_PAYLOAD_BYTES, parsePayload } from "../payload.ts";
import { excerpt, type Reason, type Refusal } from "../refusal.ts";
import { readQuality, readTime, readValue } from "../sample.ts";
import type { Arrival } from "../topics.ts";
import type { Incoming } from "./receiver.ts";
import { RECORD_VERSION } from "./records.ts";

const KNOWN_FIELDS = ["v", "sensor", "value", "quality"];

/** A reading that someone else has produced. It must be a map, so its first byte tells JSON from MessagePack. */
export function readRecord(plants: ReadonlyMap<string, Plant>, record: Incoming): Arrival | Refusal {
  const bytes = record.value ?? Buffer.alloc(0);
  const plant = plants.get(record.key);
  const start = bytes.toString("utf8", 0, 512);
  const parsed =
    bytes.length > MAX_PAYLOAD_BYTES
      ? "oversized payload"
      : parsePayload(bytes, start.trimStart().startsWith("{") ? "json" : "msgpack");
  const refusal = (reason: Reason, sensor: string | null = null): Refusal => {
    const content = typeof parsed === "string" || reason === "malformed payload" ? start : textOf(parsed.content);
    const example = `Kafka key ${excerpt(record.key)} ${excerpt(content)}`;
    return { plant: plant?.name ?? null, sensor, reason, example };
  };
  if (!plant) return refusal("unknown plant");
  if (typeof parsed === "string") return refusal(parsed);

  const fields: Record<string, unknown> = Object(parsed.content);
  if ((fields.v ?? RECORD_VERSION) !== RECORD_VERSION || typeof fields.sensor !== "string")
    return refusal("malformed payload");
  const sensor = plant.sensors.get(fields.sensor);
  if (!sensor) return refusal("unknown sensor", excerpt(fields.sensor));
  // A time under another name must not pass for a reading taken now.
  if (fields.time === undefined && Object.keys(fields).some((name) => !KNOWN_FIELDS.includes(name)))
    return refusal("malformed payload", sensor.name);

  // The plant file's scaling is that of the sensor's MQTT messages.
  const value = readValue(fields.value, { ...sensor, feed: PLAIN_FEED });
  if (typeof value === "string") return refusal(value, sensor.name);
  // The record's own time, not the wall clock's, so that a record that is read twice is one reading.
  const given = fields.time === undefined ? record.timestamp : fields.time;
  const time = readTime(given, typeof given === "number" ? "epoch-ms" : "iso", plant.timezone);
  if (typeof time === "string") return refusal(time, sensor.name);
  const quality = readQuality(fields.quality, undefined);
  if (!quality) return refusal("invalid quality", sensor.name);
  return { plant: plant.name, sensor: sensor.name, time, value, quality };
}

const textOf = (content: unknown): string => JSON.stringify(content) ?? "";

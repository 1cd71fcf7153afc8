import { follow, type MessagePath } from "../plant/message-path.ts";
import type { Plant } from "../plant/plant.ts";
import { isAlone } from "../plant/sources.ts";
import type { Message } from "./mqtt/link.ts";
import { MAX_MESSAGE_BYTES, MAX_PAYLOAD_BYTES, parsePayload } from "./payload.ts";
import { EXCERPT_LENGTH, excerpt, type Reason, type Refusal } from "./refusal.ts";
import { type FedSensor, readQuality, readTime, readValue, type Sample } from "./sample.ts";

export interface Arrival extends Sample {
  plant: string;
  sensor: string;
}

export interface Target {
  plant: Plant;
  sensor: FedSensor;
}

/** Of one message. */
const MAX_RECORDS = 10_000;

const key = (name: string): MessagePath => ({ fromTop: false, keys: [name] });
const USUAL = { value: key("value"), time: key("time"), quality: key("quality") };

/** What a message in JSON or MessagePack holds for the sensors on its topic. */
export function readMessage(message: Message, targets: Target[]): (Arrival | Refusal)[] {
  const { feed } = targets[0].sensor;
  if (message.payload.length > (isAlone(feed) ? MAX_PAYLOAD_BYTES : MAX_MESSAGE_BYTES))
    return [refusal(message, targets, "oversized payload")];
  const parsed = parsePayload(message.payload, feed.format === "msgpack" ? "msgpack" : "json");
  if (typeof parsed === "string") return [refusal(message, targets, parsed)];

  const found: (Arrival | Refusal)[] = [];
  let isUnderstood = false;
  for (const target of targets) {
    const { plant, sensor } = target;
    const records = recordsOf(parsed.content, sensor);
    if (records.length > MAX_RECORDS) return [refusal(message, targets, "oversized payload")];
    for (const record of records) {
      const sample = readRecord(record, parsed.content, target);
      isUnderstood ||= sample !== undefined;
      if (sample === undefined || sample === OTHER_TAG) continue;
      if (typeof sample === "string") found.push(refusal(message, [target], sample));
      // A retained message may be of any age, so it needs a time, unless its value stands until it changes.
      else if (!message.retained || sample.time !== undefined || sensor.onChange)
        found.push({
          plant: plant.name,
          sensor: sensor.name,
          time: sample.time,
          value: sample.value,
          quality: sample.quality,
        });
    }
    if (found.length > MAX_RECORDS) return [refusal(message, targets, "oversized payload")];
  }
  return isUnderstood
    ? found
    : [refusal(message, targets, isAlone(feed) ? "malformed payload" : "nothing at the path")];
}

function recordsOf(content: unknown, { feed }: FedSensor): unknown[] {
  const records = feed.records ? follow(feed.records, content, content) : [content];
  return Array.isArray(records) ? records : [records];
}

const OTHER_TAG = Symbol("a record of another tag");

/** Undefined where the record does not have the sensor's field. */
function readRecord(
  record: unknown,
  top: unknown,
  { plant, sensor }: Target,
): Sample | Reason | typeof OTHER_TAG | undefined {
  const { feed } = sensor;
  if (feed.name) {
    const name = follow(feed.name, record, top);
    if (typeof name !== "string" && typeof name !== "number") return undefined;
    if (String(name) !== feed.tag) return OTHER_TAG;
  }
  const isBare = !feed.value && (typeof record !== "object" || record === null);
  const givenValue = isBare ? record : follow(feed.value ?? USUAL.value, record, top);
  if (givenValue === undefined) return undefined;
  const givenTime = follow(feed.time ?? USUAL.time, record, top);
  if (givenTime === undefined && feed.time) return "invalid time";
  if (givenTime === undefined && !isBare && isAlone(feed) && hasOtherKeys(record as object, sensor))
    return "malformed payload";

  const value = readValue(givenValue, sensor);
  if (typeof value === "string") return value;
  const time = givenTime === undefined ? undefined : readTime(givenTime, feed.timeFormat, plant.timezone);
  if (typeof time === "string") return time;
  const quality = readQuality(follow(feed.quality ?? USUAL.quality, record, top), feed.qualityCodes);
  return quality ? { time, value, quality } : "invalid quality";
}

/** A time under another name must not pass for a reading taken now. */
function hasOtherKeys(record: object, { feed }: FedSensor): boolean {
  return Object.keys(record).some((name) => name !== "value" && name !== (feed.quality ?? USUAL.quality).keys[0]);
}

/** Names the plant and the sensor where the message can be for no other. */
export function refusal(message: Message, targets: Target[], reason: Reason): Refusal {
  const [{ plant, sensor }] = targets;
  return {
    plant: targets.every((target) => target.plant === plant) ? plant.name : null,
    sensor: targets.length === 1 ? sensor.name : null,
    reason,
    example: exampleOf(message, sensor.feed.format !== "json"),
  };
}

export function exampleOf({ topic, payload }: Message, isBinary: boolean): string {
  const size = payload.length > MAX_PAYLOAD_BYTES ? `(over ${MAX_PAYLOAD_BYTES} bytes) ` : "";
  return `${excerpt(topic)} ${size}${excerpt(payload.toString(isBinary ? "hex" : "utf8", 0, 4 * EXCERPT_LENGTH))}`;
}

import { unzipSync } from "node:zlib";
import protobuf from "protobufjs";
import type { Quality } from "../../plant/reading.ts";
import { MAX_MESSAGE_BYTES, MAX_NESTING } from "../payload.ts";
import type { Reason } from "../refusal.ts";

/** The fields that are read, by their numbers in Sparkplug 3.0, chapter 6. Long values are signed until typed. */
const PAYLOAD = protobuf
  .parse(
    `syntax = "proto2";
    message Payload {
      optional uint64 timestamp = 1; repeated Metric metrics = 2; optional uint64 seq = 3;
      optional string uuid = 4; optional bytes body = 5;
    }
    message Metric {
      optional string name = 1; optional uint64 alias = 2; optional uint64 timestamp = 3; optional uint32 datatype = 4;
      optional bool historical = 5; optional bool null = 7; optional Properties properties = 9;
      optional uint32 int = 10; optional int64 long = 11; optional float float = 12; optional double double = 13;
      optional bool boolean = 14; optional string string = 15; optional Template template = 18;
    }
    message Template { repeated Metric metrics = 2; optional bool definition = 5; }
    message Properties { repeated string keys = 1; repeated Property values = 2; }
    message Property { optional uint32 int = 3; }`,
  )
  .root.lookupType("Payload");

/** 64-bit numbers are decimal text, as an alias may be too large for a double. */
export interface Metric {
  name?: string;
  alias?: string;
  timestamp?: string;
  datatype?: number;
  historical?: boolean;
  null?: boolean;
  properties?: { keys?: string[]; values?: { int?: number }[] };
  int?: number;
  long?: string;
  float?: number;
  double?: number;
  boolean?: boolean;
  string?: string;
  template?: { metrics?: Metric[]; definition?: boolean };
}

export interface Payload {
  timestamp?: string;
  metrics?: Metric[];
  seq?: string;
}

const TYPE = { int8: 1, int16: 2, int32: 3, uint64: 8, boolean: 11 };
/** Not in the specification, but its reference implementation can wrap a payload so. */
const COMPRESSED = "SPBV1.0_COMPRESSED";

export function decodePayload(bytes: Buffer): Payload | Reason {
  if (bytes.length > MAX_MESSAGE_BYTES) return "oversized payload";
  const decode = (from: Buffer): Payload & { uuid?: string; body?: Buffer } =>
    PAYLOAD.toObject(PAYLOAD.decode(from), { longs: String });
  try {
    const outer = decode(bytes);
    const { uuid, body } = outer;
    const inner = uuid === COMPRESSED && body ? decode(unzipSync(body, { maxOutputLength: MAX_MESSAGE_BYTES })) : outer;
    return nestsTooDeeply(inner.metrics, MAX_NESTING) ? "nested too deeply" : { seq: outer.seq, ...inner };
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE" ? "oversized payload" : "malformed payload";
  }
}

const nestsTooDeeply = (metrics: Metric[] | undefined, room: number): boolean =>
  metrics !== undefined && (room === 0 || metrics.some(({ template }) => nestsTooDeeply(template?.metrics, room - 1)));

/** Integers travel unsigned, so only the type from the birth tells -1 from 4294967295. */
export function metricValue(metric: Metric, datatype: number | undefined): unknown {
  const { int, long, float } = metric;
  if (metric.null) return null;
  if (long !== undefined) return Number(datatype === TYPE.uint64 ? BigInt.asUintN(64, BigInt(long)) : long);
  if (float !== undefined) return shortest(float);
  if (int === undefined) return metric.double ?? metric.boolean ?? metric.string;
  if (datatype === TYPE.int8) return (int << 24) >> 24;
  if (datatype === TYPE.int16) return (int << 16) >> 16;
  return datatype === TYPE.int32 ? int | 0 : int;
}

/** The 1.8 that was meant, for the 1.7999999523 that a float holds. */
function shortest(float: number): number {
  return (
    [6, 7, 8, 9].map((digits) => Number(float.toPrecision(digits))).find((near) => Math.fround(near) === float) ?? float
  );
}

/** The codes are 192 for good, 0 for bad and 500 for stale. */
export function metricQuality({ properties }: Metric): Quality {
  const code = properties?.values?.[properties.keys?.indexOf("Quality") ?? -1]?.int;
  return code === undefined || code === 192 ? "good" : "bad";
}

/** The only command that sludgetwin ever sends. It has no sequence number, and names its metric without an alias. */
export function rebirthRequest(timestamp: number): Buffer {
  const metrics = [{ name: "Node Control/Rebirth", timestamp, datatype: TYPE.boolean, boolean: true }];
  return Buffer.from(PAYLOAD.encode({ timestamp, metrics }).finish());
}

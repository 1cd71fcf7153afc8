import { Packr } from "msgpackr";
import { z } from "zod";
import { actionSchema } from "../../plant/action.ts";
import { InputError } from "../../plant/input-error.ts";
import type { LogEntry } from "../log.ts";
import type { Refusal } from "../refusal.ts";

export const RECORD_VERSION = 1;

/** Plain MessagePack, which any language reads. */
const messagePack = new Packr({ useRecords: false, int64AsType: "number", variableMapSize: true });

export function packRecord(fields: object): Buffer {
  return messagePack.pack({ v: RECORD_VERSION, ...fields });
}

/** Undefined for what sludgetwin cannot have written. Throws for a newer record, which must not be passed over. */
export function unpackRecord<Fields>(value: Buffer | null, schema: z.ZodType<Fields>): Fields | undefined {
  let fields: { v?: unknown } | undefined;
  try {
    fields = value && messagePack.unpack(value);
  } catch {
    return undefined;
  }
  if (typeof fields?.v === "number" && fields.v > RECORD_VERSION)
    throw new InputError(
      `A record was written by a newer sludgetwin: its format is ${fields.v}, and this one reads ${RECORD_VERSION}. Upgrade sludgetwin.`,
    );
  return fields?.v === RECORD_VERSION ? schema.safeParse(fields).data : undefined;
}

const action = z
  .looseObject({ at: z.number() })
  .refine(({ at: _, ...request }) => actionSchema.safeParse(request).success);
const name = z.string().nullable();

const logRecordSchema = z.union([
  z.object({ sensor: z.string(), time: z.int(), value: z.number(), quality: z.enum(["good", "uncertain", "bad"]) }),
  z.object({ tick: z.int() }),
  z.object({ operator: action }).transform(({ operator }) => operator),
  z.object({ rejected: z.object({ plant: name, sensor: name, reason: z.string(), example: z.string() }) }),
]) as z.ZodType<LogEntry | { rejected: Refusal }>;

export function packLogRecord(content: LogEntry | { rejected: Refusal }): Buffer {
  // Through JSON, which leaves out what is undefined. MessagePack has no such value.
  return packRecord("action" in content ? { operator: JSON.parse(JSON.stringify(content)) } : content);
}

export function unpackLogRecord(value: Buffer | null): LogEntry | { rejected: Refusal } | undefined {
  return unpackRecord(value, logRecordSchema);
}

import { Unpackr } from "msgpackr";
import { messagePackFault } from "./message-pack-shape.ts";
import type { Reason } from "./refusal.ts";

/** Of a message with one reading, and of one with several. */
export const MAX_PAYLOAD_BYTES = 4096;
export const MAX_MESSAGE_BYTES = 2 ** 20;
export const MAX_NESTING = 32;

/** Python's JSON encoder writes these, though JSON has no such words. Strings are matched only to pass over them. */
const NOT_FINITE_IN_JSON = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?Infinity|NaN)/g;

const unpackr = new Unpackr({ useRecords: false, int64AsType: "number", mapsAsObjects: true, structuredClone: false });

/** The format is never guessed: as MessagePack, the text 5 is the number 53. */
export function parsePayload(payload: Buffer, format: "json" | "msgpack"): { content: unknown } | Reason {
  return format === "json" ? parseText(payload.toString().trim()) : parseMessagePack(payload);
}

function parseText(text: string): { content: unknown } | Reason {
  if (!/^[[{]/.test(text)) return { content: text };
  // So short a text cannot be both whole and too deep, and most are.
  const fault = text.length > 2 * MAX_NESTING && shapeFault(text);
  if (fault) return fault;
  const mayBeMended = text.includes("NaN") || text.includes("Infinity");
  try {
    const json = mayBeMended ? text.replace(NOT_FINITE_IN_JSON, (all, word) => (word ? "null" : all)) : text;
    return { content: JSON.parse(json) };
  } catch {
    return "malformed payload";
  }
}

function shapeFault(json: string): Reason | undefined {
  let depth = 0;
  let inString = false;
  for (let i = 0; i < json.length; i++) {
    const character = json[i];
    if (character === '"') inString = !inString;
    else if (inString) i += Number(character === "\\");
    else if (character === "}" || character === "]") depth--;
    else if ((character === "{" || character === "[") && ++depth > MAX_NESTING) return "nested too deeply";
  }
  return inString ? "malformed payload" : undefined;
}

function parseMessagePack(payload: Buffer): { content: unknown } | Reason {
  const fault = messagePackFault(payload, MAX_NESTING);
  if (fault) return fault;
  try {
    return { content: unpackr.unpack(payload) };
  } catch {
    return "malformed payload";
  }
}

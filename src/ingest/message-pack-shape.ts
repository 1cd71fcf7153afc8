import type { Reason } from "./refusal.ts";

type Counts = "bytes" | "extension" | "items" | "pairs";

/** The formats from 0xc0 to 0xdf: what their length counts, and that length or the width of its field. */
const FORMATS: ({ counts: Counts; length?: number; width?: number } | undefined)[] = [
  { counts: "bytes" },
  undefined,
  ...[0, 0].map((length) => ({ counts: "bytes" as const, length })),
  ...[1, 2, 4].map((width) => ({ counts: "bytes" as const, width })),
  ...[1, 2, 4].map((width) => ({ counts: "extension" as const, width })),
  ...[4, 8, 1, 2, 4, 8, 1, 2, 4, 8].map((length) => ({ counts: "bytes" as const, length })),
  ...[1, 2, 4, 8, 16].map((length) => ({ counts: "extension" as const, length })),
  ...[1, 2, 4].map((width) => ({ counts: "bytes" as const, width })),
  ...[2, 4].map((width) => ({ counts: "items" as const, width })),
  ...[2, 4].map((width) => ({ counts: "pairs" as const, width })),
];

/** The time stamp, and the type that JavaScript's encoders write for `undefined`. */
const EXTENSIONS = [0xff, 0];

function formatOf(byte: number): (typeof FORMATS)[number] {
  if (byte < 0x80 || byte >= 0xe0) return { counts: "bytes" };
  if (byte < 0xa0) return { counts: byte < 0x90 ? "pairs" : "items", length: byte & 0x0f };
  return byte < 0xc0 ? { counts: "bytes", length: byte & 0x1f } : FORMATS[byte - 0xc0];
}

/**
 * Walks a message without building it. The decoder believes any length, so five bytes could claim four billion
 * items, and it has extensions of its own that build regular expressions and change how later messages are read.
 */
export function messagePackFault(bytes: Buffer, maxNesting: number): Reason | undefined {
  const unread = [1];
  let at = 0;
  while (unread.length > 0) {
    if (unread[unread.length - 1]-- === 0) {
      unread.pop();
      continue;
    }
    const format = at < bytes.length && formatOf(bytes[at++]);
    if (!format || at + (format.width ?? 0) > bytes.length) return "malformed payload";
    const length = format.width ? bytes.readUIntBE(at, format.width) : (format.length ?? 0);
    at += format.width ?? 0;
    if (format.counts === "extension" && !EXTENSIONS.includes(bytes[at++])) return "malformed payload";
    if (format.counts === "bytes" || format.counts === "extension") at += length;
    else if (unread.push(format.counts === "pairs" ? 2 * length : length) > maxNesting + 1) return "nested too deeply";
  }
  return at === bytes.length ? undefined : "malformed payload";
}

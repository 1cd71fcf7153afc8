import iconv from "iconv-lite";
import type { Bytes } from "./bytes.ts";
import { LIMITS } from "./limits.ts";
import { faultAt } from "./table.ts";

export interface Lines {
  /** The number of the first, from 1. */
  first: number;
  texts: string[];
  /** The last batch holds only what follows the last line end, which is mostly nothing. */
  last: boolean;
}

const LINE_END = /\r\n|\n|\r/;

export async function* readLines(bytes: Bytes, encoding: string): AsyncGenerator<Lines> {
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  let first = 1;
  let rest = "";
  let afterReturn = false;
  for await (const chunk of bytes.chunks()) {
    const text = decoder.write(chunk);
    const fresh = afterReturn && text.startsWith("\n") ? text.slice(1) : text;
    const texts = fresh.includes("\r") ? fresh.split(LINE_END) : fresh.split("\n");
    afterReturn = text.endsWith("\r");
    texts[0] = rest + texts[0];
    if (texts[0].length > LIMITS.lineLength)
      throw faultAt(bytes.file, first, `the line is longer than the limit of ${LIMITS.lineLength} characters.`);
    rest = texts.pop() ?? "";
    if (texts.length > 0) yield { first, texts, last: false };
    first += texts.length;
  }
  yield { first, texts: [rest + (decoder.end() ?? "")], last: true };
}

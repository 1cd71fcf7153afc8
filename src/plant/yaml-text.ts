import chardet from "chardet";
import iconv from "iconv-lite";
import { InputError } from "./input-error.ts";

/** Reads UTF-8, UTF-16 and UTF-32, and Windows-1252 where that is safe to assume. */
export function decode(path: string, bytes: Buffer): string {
  if (bytes.includes(0)) return iconv.decode(bytes, chardet.detect(bytes)?.startsWith("UTF-32") ? "utf-32" : "utf-16");
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const text = iconv.decode(bytes, "windows-1252");
    // Western text has a lone ° or é here and there. A run of them is another script, which would be misread.
    const foreign = text.split(/\r\n?|\n/).findIndex((line) => /^[^#]*[^\p{ASCII}\s]{2}/u.test(line));
    if (foreign < 0) return text;
    throw new InputError(`${path}:${foreign + 1}:1: the file's encoding cannot be told. Save it as UTF-8.`);
  }
}

/** Undoes what copying from a web page or a manual adds. Every line and column keeps its number. */
export function tidy(text: string): string {
  return text
    .replace(/\r(?!\n)/g, "\n")
    .replace(/[\u00a0\u202f]/g, " ")
    .replace(/^```\w*[ \t]*$/gm, "");
}

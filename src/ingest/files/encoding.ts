import { isUtf8 } from "node:buffer";
import { analyse } from "chardet";
import iconv from "iconv-lite";
import { InputError } from "../../plant/input-error.ts";

export interface Encoding {
  name: string;
  guessed: boolean;
}

const BYTE_ORDER_MARKS = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

const CODE_PAGES = [
  "windows-1252",
  "windows-1250",
  "windows-1251",
  "windows-1253",
  "windows-1254",
  "cp850",
  "macintosh",
];

/** `expectedNames` tell code pages apart where a header holds too little text for statistics. */
export function detectEncoding(file: string, head: Buffer, expectedNames: string[], chosen?: string): Encoding {
  const opening = head.subarray(0, 4).toString("hex");
  const marked = BYTE_ORDER_MARKS.find(([mark]) => opening.startsWith(mark))?.[1];
  const name = marked ?? chosen ?? unmarkedUtf16(head);
  if (name) return { name, guessed: false };
  // A few zeros, as a logger leaves after a power cut, do not make a file binary.
  const sample = head.subarray(0, 1000);
  if (sample.filter((byte) => byte < 9).length > sample.length / 50)
    throw new InputError(`${file} is not text. Export it as CSV or xlsx, or name its encoding with --encoding.`);
  // The head may end within a character.
  const wholeLines = head.subarray(0, Math.max(head.lastIndexOf("\n"), head.lastIndexOf("\r")) + 1 || head.length);
  if (isUtf8(wholeLines)) return { name: "utf-8", guessed: false };
  return { name: likeliestCodePage(head, expectedNames), guessed: true };
}

/** Digits and separators have a zero for their high byte. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const sample = head.subarray(0, 2000);
  const zeros = [0, 0];
  for (const [position, byte] of sample.entries()) if (byte === 0) zeros[position % 2]++;
  if (zeros[1] > sample.length / 4 && zeros[0] < sample.length / 20) return "utf-16le";
  if (zeros[0] > sample.length / 4 && zeros[1] < sample.length / 20) return "utf-16be";
  return undefined;
}

function likeliestCodePage(head: Buffer, expectedNames: string[]): string {
  const words = head
    .toString("latin1")
    .split(/[\r\n\t,;]/)
    .filter((word) => /[\x80-\xff]/.test(word));
  const sample = Buffer.from([...new Set(words)].join(" ").slice(0, 20_000), "latin1");
  const detected = analyse(sample)
    .map((match): string => match.name)
    .filter((name) => iconv.encodingExists(name) && !name.startsWith("UTF"));
  // Western text has its accents and signs one or two at a time. Other scripts fill whole words.
  const otherScript = /[\x80-\xff]{4}/.test(sample.toString("latin1"));
  const candidates = otherScript ? [...detected, ...CODE_PAGES] : [...CODE_PAGES, ...detected];
  const found = candidates.map((candidate) => {
    const text = iconv.decode(sample, candidate).toLowerCase();
    return expectedNames.filter((name) => /\P{ASCII}/u.test(name) && text.includes(name.toLowerCase())).length;
  });
  return candidates[found.indexOf(Math.max(...found))];
}

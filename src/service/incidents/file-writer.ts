import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { InputError } from "../../plant/input-error.ts";
import { isoTime } from "../../plant/time.ts";
import type { Episode } from "./episode.ts";

export const FORMAT = "sludgetwin-incident";
export const FORMAT_VERSION = 1;
/** Of the text inside the gzip. */
export const MAX_MIB = 256;

const EVENTS_AT_ONCE = 2000;

class TooLarge extends InputError {}

export const fileNameOf = ({ summary }: Episode, ending: "incident" | "html"): string =>
  `${summary.plant}-${summary.id}.${ending}`;

/** JSON lines in gzip. The run-up is left out where the file would be too large with it. */
export async function incidentFile(episode: Episode): Promise<Buffer> {
  return zipped(episode).catch((error) => {
    if (error instanceof TooLarge) return zipped({ ...episode, runUp: () => [] });
    throw error;
  });
}

async function zipped(episode: Episode): Promise<Buffer> {
  const gzip = createGzip();
  const [bytes] = await Promise.all([buffer(gzip), pipeline(textOf(episode), gzip)]);
  return bytes;
}

async function* textOf(episode: Episode): AsyncGenerator<string> {
  let size = 0;
  for await (const lines of linesOf(episode)) {
    const text = lines.map((line) => `${JSON.stringify(line)}\n`).join("");
    size += Buffer.byteLength(text);
    if (size > MAX_MIB * 2 ** 20)
      throw new TooLarge(
        `It holds more than the ${MAX_MIB} MiB that one file may. Export a part, with --from and --to.`,
      );
    yield text;
  }
}

async function* linesOf({ summary, from, to, events, runUp, legs }: Episode): AsyncGenerator<object[]> {
  yield [{ format: FORMAT, version: FORMAT_VERSION, incident: summary, from: isoTime(from), to: isoTime(to) }];
  yield [{ part: "run-up" }];
  yield* runUp();
  for (const { files, changed, checkpoint, entries } of legs) {
    const saved = checkpoint && { ...checkpoint, state: Buffer.from(checkpoint.state).toString("base64") };
    yield [{ part: "leg", files, changed, checkpoint: saved }];
    yield* entries();
  }
  yield [{ part: "events" }];
  for (let i = 0; i < events.length; i += EVENTS_AT_ONCE) yield events.slice(i, i + EVENTS_AT_ONCE);
  yield [{ part: "end" }];
}

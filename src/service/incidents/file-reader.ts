import { createReadStream } from "node:fs";
import { open } from "node:fs/promises";
import { pipeline, type Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { z } from "zod";
import type { IncidentSummary } from "../../dashboards/console/incident-wire.ts";
import type { LogEntry } from "../../ingest/log.ts";
import type { TwinEvent } from "../../plant/events.ts";
import { InputError } from "../../plant/input-error.ts";
import type { Episode, Leg } from "./episode.ts";
import { entryShape, eventShape, isoInstant, summaryShape } from "./event-shapes.ts";
import { FORMAT, FORMAT_VERSION, MAX_MIB } from "./file-writer.ts";
import { MAX_DEPTH, type PackedFile, plantOf } from "./plant-files.ts";
import { LONGEST_RANGE } from "./stored-episodes.ts";

/** A leg's line holds a checkpoint, and the others little. */
const MAX_LEG_LINE = 32 * 2 ** 20;
const MAX_LINE = 256 * 1024;
const MAX_LEGS = 100;
const MAX_FILE = 256 * 1024;
const BATCH = 2000;
const CHUNK = 2 ** 20;
const GZIP = Buffer.from([0x1f, 0x8b]);

type Line = Record<string, unknown>;

const headShape = z.object({ version: z.int().min(1), incident: summaryShape, from: isoInstant, to: isoInstant });

const fileShape = (depth: number): z.ZodType<PackedFile> =>
  z.object({
    name: z.string().regex(/^[^/\p{Cc}]{1,255}$/u),
    text: z.string().max(MAX_FILE),
    models: z
      .record(z.string(), depth === MAX_DEPTH ? z.never() : fileShape(depth + 1))
      .refine((models) => Object.keys(models).length <= MAX_DEPTH, "names too many files"),
  });

const legShape = z.object({
  files: fileShape(1),
  changed: z.boolean(),
  checkpoint: z
    .object({
      version: z.int(),
      fingerprint: z.string(),
      state: z.string().transform((text) => Buffer.from(text, "base64")),
    })
    .optional(),
});

/** Reads an exported incident, which may come from anywhere. */
export async function readIncidentFile(path: string): Promise<Episode> {
  const parser = new IncidentParser();
  let number = 0;
  try {
    await checkSize(await unzipped(path));
    for await (const lines of linesOf(await unzipped(path)))
      for (const line of lines) {
        number++;
        if (line.trim() !== "") parser.take(line);
      }
    number = 0;
    return parser.finish();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (error instanceof InputError) throw new InputError(`${path}${number > 1 ? `:${number}` : ""}: ${message}`);
    if (!code) throw error;
    if (code === "ERR_ENCODING_INVALID_ENCODED_DATA")
      throw new InputError(
        `${path}: not an incident file, or one that has been saved again in another encoding than UTF-8.`,
      );
    if (code.startsWith("Z_")) throw new InputError(`${path}: the file is damaged or cut short. Copy it again.`);
    throw new InputError(`${path}: ${code === "EISDIR" ? "a folder, not a file" : `cannot be read (${code})`}.`);
  }
}

/** A browser or a mail program may have unzipped it on the way. */
async function unzipped(path: string): Promise<Readable> {
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(GZIP.length), 0, GZIP.length, 0).finally(() => file.close());
  const bytes = createReadStream(path);
  return buffer.equals(GZIP) ? pipeline(bytes, createGunzip({ chunkSize: CHUNK }), () => {}) : bytes;
}

/** Before anything is parsed or kept, so that a file past the limit is refused at once. */
async function checkSize(bytes: Readable): Promise<void> {
  let size = 0;
  for await (const chunk of bytes) {
    size += chunk.length;
    if (size > MAX_MIB * 2 ** 20) throw new InputError(`the file holds more than the limit of ${MAX_MIB} MiB.`);
  }
}

async function* linesOf(bytes: Readable): AsyncGenerator<string[]> {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let rest = "";
  for await (const chunk of bytes) {
    const lines = decoder.decode(chunk, { stream: true }).split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? "";
    yield lines;
    if (rest.length > MAX_LEG_LINE) yield [rest];
  }
  yield [rest];
}

function checked<T>(shape: z.ZodType<T>, line: Line): T {
  const { data, error } = shape.safeParse(line);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw new InputError(`${JSON.stringify(path.join(".").slice(0, 100))} is not as sludgetwin writes it: ${message}.`);
}

class IncidentParser {
  private head?: z.output<typeof headShape>;
  private part = "start";
  private readonly runUp: LogEntry[][] = [];
  private batches = this.runUp;
  private readonly legs: Leg[] = [];
  private readonly events: TwinEvent[] = [];

  take(text: string): void {
    const line = parsed(text);
    if (!this.head) this.head = headOf(line);
    else if (!line) throw new InputError("this line is no JSON object, or is longer than the limit.");
    else if ("part" in line) this.begin(line);
    else if (this.part === "events") {
      // The line itself is kept, since a replay is compared with it to the letter.
      checked(eventShape(line), line);
      this.events.push(line as unknown as TwinEvent);
    } else if (this.part === "run-up" || this.part === "leg") {
      checked(entryShape(line), line);
      if ((this.batches.at(-1)?.length ?? BATCH) === BATCH) this.batches.push([]);
      this.batches[this.batches.length - 1].push(line as unknown as LogEntry);
    } else throw new InputError("this line belongs to no part of the file.");
  }

  finish(): Episode {
    const { head = headOf(undefined), runUp, legs, events } = this;
    if (this.part !== "end") throw new InputError("the file is cut short. Copy it again.");
    const [from, to] = [head.from, head.to].map(Date.parse);
    if (to < from || to - from > LONGEST_RANGE) throw new InputError("its span of time is impossible.");
    if (events.some(({ time }) => Date.parse(time) < from || Date.parse(time) > to))
      throw new InputError("it holds events outside its span of time.");
    if (legs.some(({ files }) => plantOf(files).name !== head.incident.plant))
      throw new InputError("its plant file is of another plant.");
    return { summary: head.incident as IncidentSummary, from, to, events, runUp: () => runUp, legs };
  }

  private begin(line: Line): void {
    const allowed = { start: ["run-up"], "run-up": ["leg"], leg: ["leg", "events"], events: ["end"] }[this.part];
    if (!allowed?.includes(line.part as string)) throw new InputError("the parts of the file are out of order.");
    this.part = line.part as string;
    if (this.part !== "leg") return;
    if (this.legs.length === MAX_LEGS) throw new InputError(`the plant file changes more than ${MAX_LEGS} times.`);
    const batches: LogEntry[][] = [];
    this.batches = batches;
    this.legs.push({ ...checked(legShape, line), entries: () => batches });
  }
}

function parsed(text: string): Line | undefined {
  if (text.length > (text.startsWith('{"part":"leg"') ? MAX_LEG_LINE : MAX_LINE)) return undefined;
  try {
    const value = JSON.parse(text);
    return typeof value === "object" && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

function headOf(line: Line | undefined): z.output<typeof headShape> {
  if (line?.format !== FORMAT) throw new InputError("not an incident file. `sludgetwin incidents export` writes one.");
  if (typeof line.version === "number" && line.version > FORMAT_VERSION)
    throw new InputError(
      `written by a newer sludgetwin: its format is ${line.version}, and this one reads ${FORMAT_VERSION}. Upgrade sludgetwin.`,
    );
  return checked(headShape, line);
}

import { randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { type FileHandle, open, stat, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../../plant/input-error.ts";
import { LIMITS, MEGABYTE } from "./limits.ts";
import type { ReadOptions } from "./options.ts";

/** The content of a file or a pipe, which can be read any number of times. */
export interface Bytes {
  file: string;
  size: number;
  chunks(): AsyncIterable<Buffer>;
}

const CHUNK_BYTES = 65_536;

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EACCES: "you have no permission to read it",
  EBUSY: "another program has locked it",
  ENOSPC: "the temporary folder has no room for a copy of it",
};

/** A pipe gives its content only once, but a command may list its columns and then read it. */
const copiesOfPipes = new Map<string, Promise<Bytes>>();

export async function openBytes(path: string): Promise<Bytes> {
  const file = path === "-" ? "standard input" : path;
  try {
    if (path === "-") {
      if (process.stdin.isTTY) throw new InputError("Nothing is piped into standard input. Name a data file.");
      return await copyOnce("-", file, () => process.stdin);
    }
    const found = await stat(path);
    if (found.isDirectory())
      throw new InputError(`${file} is a folder. Name the files in it, as in ${join(file, "*")}.`);
    if (!found.isFile()) return await copyOnce(`${path} ${found.ino}`, file, () => createReadStream(path));
    // The size is fixed now, so that a file that a logger is still writing is the same in every pass.
    return { file, size: found.size, chunks: () => chunksOfFile(path, found.size) };
  } catch (error) {
    throw unreadable(file, error);
  }
}

/** One copy, so that every pass sees the same points of a database that is still being written. */
export async function openInflux(address: string, options: ReadOptions): Promise<Bytes> {
  // Loaded only now, so that commands on files start sooner.
  const { influxLines } = await import("./influx.ts");
  return copyOnce(address, address, () => influxLines(address, options)).catch((error) => {
    throw unreadable(address, error);
  });
}

export async function firstBytes(bytes: Bytes, count: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of bytes.chunks()) if (chunks.push(chunk) * CHUNK_BYTES >= count) break;
  return Buffer.concat(chunks);
}

async function* chunksOfFile(path: string, size: number): AsyncGenerator<Buffer> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(path);
    yield* chunksOf(handle, size);
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    await handle?.close();
  }
}

async function* chunksOf(handle: FileHandle, size: number): AsyncGenerator<Buffer> {
  for (let position = 0; position < size; ) {
    const buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, size - position));
    const { bytesRead } = await handle.read(buffer, 0, buffer.length, position);
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

function copyOnce(key: string, file: string, pipe: () => AsyncIterable<Buffer>): Promise<Bytes> {
  const copy = copiesOfPipes.get(key) ?? copyToDisk(file, pipe);
  copiesOfPipes.set(key, copy);
  return copy;
}

async function copyToDisk(file: string, pipe: () => AsyncIterable<Buffer>): Promise<Bytes> {
  const path = join(tmpdir(), `sludgetwin-${randomUUID()}`);
  const handle = await open(path, "wx+", 0o600);
  // Without a name the copy goes when the process does, however that ends.
  await unlink(path);
  let size = 0;
  let sinceLineEnd = 0;
  for await (const chunk of closingOnFault(pipe(), handle)) {
    await handle.appendFile(chunk);
    size += chunk.length;
    sinceLineEnd = chunk.includes("\n") || chunk.includes("\r") ? 0 : sinceLineEnd + chunk.length;
    // Enough for the line to be refused in any encoding, so there is no need to wait for the rest.
    if (sinceLineEnd > 5 * LIMITS.lineLength) break;
    if (size > LIMITS.pipeBytes) {
      await handle.close();
      throw new InputError(`${file}: a pipe may bring ${LIMITS.pipeBytes / MEGABYTE} MB at most. Save it as a file.`);
    }
  }
  return { file, size, chunks: () => chunksOf(handle, size) };
}

async function* closingOnFault(chunks: AsyncIterable<Buffer>, handle: FileHandle): AsyncGenerator<Buffer> {
  try {
    yield* chunks;
  } catch (error) {
    await handle.close();
    throw error;
  }
}

function unreadable(file: string, error: unknown): unknown {
  const { code } = error as NodeJS.ErrnoException;
  return code ? new InputError(`${file} cannot be read: ${CAUSES[code] ?? code}.`) : error;
}

import { Decompress } from "fzstd";
import kafkajs from "kafkajs";
import lz4 from "lz4js";
import snappy from "snappyjs";
import { InputError } from "../../plant/input-error.ts";

/** A broker takes batches of 1 MB by default, and readings shrink far less than this allows. */
export const MAX_BATCH_BYTES = 64 * 2 ** 20;

/** Java's Snappy stream: this mark, two version numbers, and then blocks that each start with their length. */
const JAVA_SNAPPY = { mark: Buffer.from("\x82SNAPPY\0", "latin1"), headerBytes: 16 };

/** kafkajs knows only gzip, and a batch in any other codec would stop its consumer for good. */
export function addCodecs(): void {
  const { CompressionCodecs, CompressionTypes } = kafkajs;
  const reading = (decompress: (batch: Buffer) => Buffer) => () => ({ decompress });
  CompressionCodecs[CompressionTypes.Snappy] = reading(fromSnappy);
  CompressionCodecs[CompressionTypes.LZ4] = reading(fromLz4);
  CompressionCodecs[CompressionTypes.ZSTD] = reading(fromZstd);
}

/** librdkafka sends one bare block. */
export function fromSnappy(batch: Buffer): Buffer {
  const { mark, headerBytes } = JAVA_SNAPPY;
  if (!batch.subarray(0, mark.length).equals(mark)) return snappy.uncompress(batch);
  return gathered((add) => {
    for (let at = headerBytes; at < batch.length; ) {
      const end = at + 4 + batch.readUInt32BE(at);
      add(snappy.uncompress(batch.subarray(at + 4, end)));
      at = end;
    }
  });
}

function fromLz4(batch: Buffer): Buffer {
  return gathered((add) => add(lz4.decompress(batch)));
}

export function fromZstd(batch: Buffer): Buffer {
  return gathered((add) => new Decompress(add).push(batch, true));
}

function gathered(unpack: (add: (part: Uint8Array) => void) => void): Buffer {
  const parts: Uint8Array[] = [];
  let length = 0;
  unpack((part) => {
    length += part.length;
    if (length > MAX_BATCH_BYTES)
      throw new InputError("A batch unpacks to more than 64 MiB. Move the group's offset past it.");
    parts.push(part);
  });
  return Buffer.concat(parts);
}

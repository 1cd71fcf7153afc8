import type { Command } from "commander";
import { describeReport, openRecording } from "../../ingest/files/recording.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { InputError } from "../../plant/input-error.ts";
import type { TwinRecord } from "../../service/planning-record.ts";
import { remark } from "../output.ts";
import { addReaderOptions, type ReaderFlags, readerOptionsFrom } from "../reader-options.ts";

export interface TwinFlags extends ReaderFlags {
  data?: string;
}

export function addTwinSource(command: Command): Command {
  return addReaderOptions(
    command
      .argument("[files...]", "recorded readings: start from where they leave the twin")
      .option("--data <folder>", "start from the twin in the data folder of run, which may be running"),
  );
}

/** Nothing where the plan starts from the plant file. */
export async function twinRecord(
  model: PlantModel,
  files: string[],
  flags: TwinFlags,
): Promise<TwinRecord | undefined> {
  if (flags.data === undefined && files.length === 0) return undefined;
  if (flags.data !== undefined && files.length > 0) throw new InputError("Give --data or recorded files, not both.");
  // Loaded here, so that the other commands do not need SQLite's native library.
  const { replayedRecord, storedRecord } = await import("../../service/planning-record.ts");
  if (flags.data !== undefined) return storedRecord(model, flags.data);

  const { sensors, timezone, file } = model.plant;
  if (sensors.size === 0)
    throw new InputError(`${file.name} lists no sensors, so there is nothing to replay. Add them under sensors.`);
  const { batches, report } = await openRecording(files, [...sensors.values()], readerOptionsFrom(flags, timezone));
  const record = await replayedRecord(model, batches);
  remark(...describeReport(report));
  return record;
}

import type { Command } from "commander";
import { describeReport, openRecording } from "../ingest/files/recording.ts";
import { buildFlowsheet } from "../model/flowsheet/flowsheet.ts";
import { PlantModel } from "../model/plant-model.ts";
import { InputError } from "../plant/input-error.ts";
import { readPlant } from "../plant/plant.ts";
import { replay } from "../service/replay.ts";
import { print, progressLine, remark } from "./output.ts";
import { addReaderOptions, type ReaderFlags, readerOptionsFrom } from "./reader-options.ts";
import { ReplaySummary } from "./replay-summary.ts";

const HELP = `
Examples:
  sludgetwin replay plant.yaml march.csv april.csv
  sludgetwin replay plant.yaml export.xlsx --json > events.jsonl`;

export function addReplay(program: Command): void {
  const command = program
    .command("replay")
    .description("run recorded data through the twin; notifies no one")
    .argument("<plant>", "the plant file")
    .argument("<files...>", "recorded readings, or - for standard input")
    .option("--json", "print every event, one a line, in place of the summary")
    .addHelpText("after", HELP);
  addReaderOptions(command).action(run);
}

async function run(path: string, files: string[], flags: ReaderFlags & { json?: boolean }): Promise<void> {
  const model = new PlantModel(readPlant(path));
  const { sensors, timezone } = model.plant;
  // A fault in the plant file is reported before a long recording is read.
  buildFlowsheet(model);
  if (sensors.size === 0)
    throw new InputError(`${path} lists no sensors, so there is nothing to replay. Add them under sensors.`);
  const { batches, report } = await openRecording(files, [...sensors.values()], readerOptionsFrom(flags, timezone));

  const summary = new ReplaySummary(model.plant);
  const progress = progressLine();
  for await (const events of replay(model, batches)) {
    if (flags.json) await print(events.map((event) => `${JSON.stringify(event)}\n`).join(""));
    else summary.add(events);
    if (!flags.json || !process.stdout.isTTY) progress.show(`Replaying ${events[0].time}`);
  }
  progress.clear();
  remark(...describeReport(report));
  if (!flags.json) await print(summary.text(report.readings));
}

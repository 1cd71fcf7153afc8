import type { Command } from "commander";
import { describeReport, openRecording } from "../ingest/files/recording.ts";
import { buildFlowsheet } from "../model/flowsheet/flowsheet.ts";
import { PlantModel } from "../model/plant-model.ts";
import type { TwinEvent } from "../plant/events.ts";
import { InputError } from "../plant/input-error.ts";
import { readPlant } from "../plant/plant.ts";
import type { Reading } from "../plant/reading.ts";
import { asLog, replay } from "../service/replay.ts";
import { portFlag } from "./flags/port.ts";
import { finishWritesOnCtrlC, print, progressLine, remark } from "./output.ts";
import { addReaderOptions, type ReaderFlags, readerOptionsFrom } from "./reader-options.ts";
import { ReplaySummary } from "./replay-summary.ts";

const HELP = `
Examples:
  sludgetwin replay plant.yaml march.csv april.csv
  sludgetwin replay plant.yaml export.xlsx --json > events.jsonl
  sludgetwin replay plant.yaml march.csv --html march.html
  sludgetwin replay plant.yaml march.csv --console`;

interface ReplayFlags extends ReaderFlags {
  json?: boolean;
  html?: string;
  console?: boolean;
  port?: number;
}

export function addReplay(program: Command): void {
  const command = program
    .command("replay")
    .description("run recorded data through the twin; notifies no one")
    .argument("<plant>", "the plant file")
    .argument("<files...>", "recorded readings, or - for standard input")
    .option("--json", "print every event, one a line, in place of the summary")
    .option("--html <file>", "also write a self-contained HTML report")
    .option("--console", "then show it in the console, until Ctrl-C")
    .option("--port <number>", "that console's port (default: a free one)", portFlag("--port"))
    .addHelpText("after", HELP);
  addReaderOptions(command).action(run);
}

async function run(path: string, files: string[], flags: ReplayFlags): Promise<void> {
  if (flags.port !== undefined && !flags.console) throw new InputError("--port is the console's. Add --console.");
  const model = new PlantModel(readPlant(path));
  const { sensors, timezone } = model.plant;
  // A fault in the plant file is reported before a long recording is read.
  buildFlowsheet(model);
  if (sensors.size === 0)
    throw new InputError(`${path} lists no sensors, so there is nothing to replay. Add them under sensors.`);
  // The report and the console are loaded only when asked for, so that a plain replay starts fast.
  const page =
    flags.html === undefined
      ? undefined
      : new (await import("./incidents/replay-report.ts")).ReplayReport(model.plant, flags.html, [path, ...files]);
  const { batches, report } = await openRecording(files, [...sensors.values()], readerOptionsFrom(flags, timezone));
  const readings: AsyncIterable<Reading[]> = page?.noting(batches) ?? batches;

  const tell = async (found: AsyncIterable<TwinEvent[]>): Promise<void> => {
    const summary = new ReplaySummary(model.plant);
    const progress = progressLine();
    for await (const events of found) {
      if (flags.json) await print(events.map((event) => `${JSON.stringify(event)}\n`).join(""));
      else summary.add(events);
      page?.add(events);
      if (!flags.json || !process.stdout.isTTY) progress.show(`Replaying ${events[0].time}`);
    }
    progress.clear();
    remark(...describeReport(report));
    if (!flags.json) await print(summary.text(`${report.readings} readings`, report.span));
    if (page && !flags.console) finishWritesOnCtrlC();
    page?.write();
  };
  if (!flags.console) return tell(replay(model, readings));

  const { showInConsole } = await import("./incidents/console.ts");
  const { runIntoStore } = await import("../service/incidents/recording-store.ts");
  await showInConsole(model, flags.port ?? 0, (store) => tell(runIntoStore(store, model, asLog(model, readings))));
}

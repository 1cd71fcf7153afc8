import type { Command } from "commander";
import { describeReport, openRecording } from "../ingest/files/recording.ts";
import { PlantModel } from "../model/plant-model.ts";
import { InputError } from "../plant/input-error.ts";
import { type Plant, readPlant } from "../plant/plant.ts";
import type { Reading } from "../plant/reading.ts";
import { DAY, HOUR, MINUTE } from "../plant/time.ts";
import { fromInternal } from "../plant/units.ts";
import { replay } from "../service/replay.ts";
import { daily, onOff } from "../simulator/patterns.ts";
import type { Scenario } from "../simulator/scenario.ts";
import { runVirtualPlant } from "../simulator/virtual-plant.ts";
import { PlantCheck, TRIAL } from "../twin/check/check.ts";
import { isSwitch } from "../twin/check/reading-doubts.ts";
import { checkText } from "./check-text.ts";
import { print, progressLine, remark } from "./output.ts";
import { addReaderOptions, type ReaderFlags, readerOptionsFrom } from "./reader-options.ts";

const EVERY = 5 * MINUTE;

const HELP = `
Says what was read, whether the plant file makes sense, and which tracked
parameters the sensors can identify. Warnings leave the exit status at 0.

Examples:
  sludgetwin check plant.yaml
  sludgetwin check plant.yaml march.csv april.csv --json`;

export function addCheck(program: Command): void {
  const command = program
    .command("check")
    .description("check a plant file, alone or against recorded data")
    .argument("<plant>", "the plant file")
    .argument("[files...]", "recorded readings, or - for standard input")
    .option("--json", "print JSON in place of text")
    .addHelpText("after", HELP);
  addReaderOptions(command).action(run);
}

async function run(path: string, files: string[], flags: ReaderFlags & { json?: boolean }): Promise<void> {
  const model = new PlantModel(readPlant(path));
  const { sensors, timezone } = model.plant;
  const check = new PlantCheck(model);
  if (files.length > 0) {
    if (sensors.size === 0) throw new InputError(`${path} lists no sensors to read. Add them under sensors.`);
    const { batches, report } = await openRecording(files, [...sensors.values()], readerOptionsFrom(flags, timezone));
    for await (const batch of batches) for (const reading of batch) check.add(reading);
    remark(...describeReport(report));
  }
  const progress = progressLine();
  progress.show("Trying the model and the twin");
  const report = await check
    .report((readings) => replay(model, readings ? [readings] : simulatedReadings(model.plant)))
    .finally(progress.clear);
  await print(flags.json ? `${JSON.stringify({ version: 1, ...report }, null, 2)}\n` : checkText(report, timezone));
}

/** Ordinary days at the plant as its file describes it, with a daily swing in the flow. */
function* simulatedReadings(plant: Plant): Iterable<Reading[]> {
  const inputs: Scenario["inputs"] = {};
  const slower: Record<string, number> = {};
  const period = plant.cycle?.phases.reduce((sum, phase) => sum + phase.for, 0);
  for (const { name, unit, typical = 0, every } of plant.sensors.values()) {
    const stated = every === "irregular" ? 1 / 4 : every;
    const days = name === plant.cycle?.startsOn ? period : stated;
    if (days) slower[name] = Math.ceil(Math.round(days * DAY) / EVERY) * EVERY;
    if (name === plant.cycle?.startsOn) inputs[name] = () => typical;
    if (name === plant.influent?.flow) inputs[name] = daily(typical, 0.3);
    if (!isSwitch(plant, name)) continue;
    const on = typical * unit.factor * HOUR;
    inputs[name] = (elapsed) => fromInternal(onOff(on, HOUR - on)(elapsed), unit);
  }
  const scenario = { about: "", plantFile: plant.file.name, duration: TRIAL, runIn: 2 * DAY, every: EVERY };
  for (const { readings } of runVirtualPlant({ ...scenario, slower, inputs, incidents: [] }, { seed: 1, start: 0 }))
    yield readings;
}

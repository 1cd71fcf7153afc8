import type { Command } from "commander";
import { type Driven, drivenFor, sensorsThatDrive } from "../model/driven-plant.ts";
import { PlantModel } from "../model/plant-model.ts";
import { MAX_DAYS, type Simulation, simulate, TOLERANCES } from "../model/simulate.ts";
import { DEFAULT_TOLERANCE } from "../model/system.ts";
import { InputError } from "../plant/input-error.ts";
import { readPlant } from "../plant/plant.ts";
import { DAY } from "../plant/time.ts";
import { KINDS } from "../plant/units.ts";
import { csvText, print, remark } from "./output.ts";
import { quantityFlag } from "./quantity-flag.ts";
import { addReaderOptions, type ReaderFlags, readerOptionsFrom } from "./reader-options.ts";
import { readSeries } from "./recorded-series.ts";

const MAX_ROWS = 1_000_000;
const CHUNK = 1 << 16;

interface SimulateFlags extends ReaderFlags {
  inputs?: string;
  /** In days. */
  for: number;
  every: number;
  columns?: string;
  tolerance?: number;
}

const HELP = `
The first column is t_d, the time in days. There is a row at 0 and one at the
end, and at most ${MAX_ROWS} rows. A plant with a flow through it starts from
its steady state. Inputs are interpolated linearly, and repeat if they run out.

Examples:
  sludgetwin simulate examples/bsm1/benchmark.yaml --inputs influent.csv --for 14d --every 15min
  sludgetwin simulate examples/respirometry/double-monod.yaml --for 30min --every 10s
  sludgetwin simulate examples/derco/model-1.yaml --for 6h --every 1min --columns reactor.S_O,reactor.OUR`;

export function addSimulate(program: Command): void {
  const command = program
    .command("simulate")
    .description("run a plant's model alone, and print CSV")
    .argument("<plant>", "the plant file")
    .option("--inputs <file>", "a record of the sensors that drive the plant (default: their typical values)")
    .requiredOption("--for <duration>", "how long to run, like 14d", quantityFlag("--for", KINDS.duration))
    .requiredOption("--every <duration>", "the time between rows, like 15min", quantityFlag("--every", KINDS.duration))
    .option("--columns <names>", "what to print, like tank5.S_NH,effluent.TSS (default: all concentrations and flows)")
    .option(
      "--tolerance <share>",
      `the relative error allowed in a step (default: ${DEFAULT_TOLERANCE})`,
      quantityFlag("--tolerance", KINDS.number),
    )
    .addHelpText("after", HELP);
  addReaderOptions(command).action(run);
}

async function run(path: string, flags: SimulateFlags): Promise<void> {
  const [duration, every] = [Math.round(flags.for * DAY), Math.round(flags.every * DAY)];
  checkLimits(duration, every, flags.tolerance);
  const columns = flags.columns?.split(/\s*,\s*/).flatMap((name) => name.trim() || []);
  if (columns?.length === 0) throw new InputError("--columns: name at least one, like tank5.S_NH.");
  const plant = new PlantModel(readPlant(path));
  const { model, inputs } =
    flags.inputs === undefined ? drivenFor(duration, plant) : await drive(plant, flags.inputs, flags, duration);
  await printRows(simulate(model, { duration, every, inputs, columns, tolerance: flags.tolerance, warn: remark }));
}

function checkLimits(duration: number, every: number, tolerance = DEFAULT_TOLERANCE): void {
  if (duration < 1 || every < 1) throw new InputError("--for and --every must be at least 0.001 s.");
  if (duration > MAX_DAYS * DAY) throw new InputError(`--for is longer than the limit of ${MAX_DAYS} d. Shorten it.`);
  const rows = Math.ceil(duration / every) + 1;
  if (rows > MAX_ROWS)
    throw new InputError(`That makes ${rows} rows, and the limit is ${MAX_ROWS}. Shorten --for or lengthen --every.`);
  if (tolerance < TOLERANCES[0] || tolerance > TOLERANCES[1])
    throw new InputError(`--tolerance must lie between ${TOLERANCES.join(" and ")}.`);
}

const inDays = (time: number): number => Number((time / DAY).toPrecision(6));

async function drive(plant: PlantModel, file: string, flags: ReaderFlags, duration: number): Promise<Driven> {
  const { sensors, timezone } = plant.plant;
  const wanted = sensorsThatDrive(plant).flatMap((name) => sensors.get(name) ?? []);
  const { series, report } = await readSeries(file, wanted, readerOptionsFrom(flags, timezone));
  const driven = drivenFor(duration, plant, series);
  if (report.relativeTime && report.start === undefined && driven.start !== 0)
    remark(`${file} starts at day ${inDays(driven.start)}, which is day 0 of this run.`);
  if (driven.period)
    remark(`${file} is shorter than the run, so it repeats from its start every ${inDays(driven.period)} d.`);
  return driven;
}

async function printRows({ columns, rows }: Simulation): Promise<void> {
  let text = `${["t_d", ...columns].map(csvText).join(",")}\n`;
  for (const { time, values } of rows) {
    text += `${Number((time / DAY).toPrecision(12))},${values.map((value) => Number(value.toPrecision(8))).join(",")}\n`;
    if (text.length < CHUNK) continue;
    await print(text);
    text = "";
  }
  await print(text);
}

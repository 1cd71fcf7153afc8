import { type Command, Option } from "commander";
import { htmlReport } from "../dashboards/fit-report/page.ts";
import { jsonReport, textReport } from "../dashboards/fit-report/text.ts";
import { LOSSES, type Loss } from "../estimator/fit/problem.ts";
import { InputError } from "../plant/input-error.ts";
import { KINDS } from "../plant/units.ts";
import { calibrate, sensorsNeeded } from "../twin/calibration/calibrate.ts";
import { CalibratedPlant } from "../twin/calibration/calibrated-plant.ts";
import {
  type Experiment,
  MAX_SEED,
  MAX_STARTS,
  type Place,
  readExperiment,
  USUAL_SEARCH,
  wholeNumber,
} from "../twin/calibration/experiment.ts";
import { type DataFile, runsIn } from "../twin/calibration/runs.ts";
import { finishWritesOnCtrlC, print, remark } from "./output.ts";
import { outputFile } from "./output-file.ts";
import { flagValue, quantityFlag } from "./quantity-flag.ts";
import { addReaderOptions, type ReaderFlags, readerOptionsFrom } from "./reader-options.ts";
import { readSeries } from "./recorded-series.ts";

interface FitFlags extends ReaderFlags {
  estimate?: string[];
  signals?: string[];
  from?: string;
  to?: string;
  days?: number;
  warmUp?: number;
  changes?: number;
  loss?: Loss;
  prior?: number;
  starts?: number;
  seed?: number;
  json?: boolean;
  html?: string;
  write?: string;
}

const HELP = `
Flags outrank the experiment file. A plant file stands for an experiment that
estimates what the plant tracks. Files with dates are one history; files that
count time from a start are one run each. See docs/fit.md.

Examples:
  sludgetwin fit examples/fit/acetate-pulses.yaml pulses.csv --time-column NewTime --time-unit s --html fit.html
  sludgetwin fit plant.yaml history.csv --estimate mu_max_A,load --days 10 --warm-up 1d --write calibrated.yaml`;

export function addFit(program: Command): void {
  const command = program
    .command("fit")
    .description("calibrate and compare models on recorded data")
    .argument("<experiment>", "an experiment file, or a plant file")
    .argument("<file...>", "the recorded data")
    .option("--estimate <names>", "what to estimate, like mu_max_A,K_OA,load", flagValue("--estimate", names))
    .option("--signals <names>", "the sensors to fit (default: all that measure)", flagValue("--signals", names))
    .option("--from <time>", "where to start: a date, or a time into the data like 2d")
    .option("--to <time>", "where to stop, likewise")
    .addOption(
      new Option("--days <number>", "how many days to fit")
        .argParser(quantityFlag("--days", KINDS.number))
        .conflicts("to"),
    )
    .option(
      "--warm-up <duration>",
      "how long the model runs before readings count, like 1d",
      quantityFlag("--warm-up", KINDS.duration, "not negative"),
    )
    .option(
      "--changes <duration>",
      "also fit each signal's change over this time, like 2h",
      quantityFlag("--changes", KINDS.duration),
    )
    .addOption(
      new Option("--loss <kind>", `robust gives outliers less weight (default: ${USUAL_SEARCH.loss})`).choices(LOSSES),
    )
    .option(
      "--prior <share>",
      "how far estimates are expected to lie from their starts, like 50%",
      quantityFlag("--prior", KINDS.number),
    )
    .option(
      "--starts <number>",
      `how many points to search from (default: ${USUAL_SEARCH.starts})`,
      flagValue("--starts", wholeNumber(1, MAX_STARTS)),
    )
    .option(
      "--seed <number>",
      `picks those points (default: ${USUAL_SEARCH.seed})`,
      flagValue("--seed", wholeNumber(0, MAX_SEED)),
    )
    .option("--json", "print JSON in place of text")
    .option("--html <file>", "also write a page with plots")
    .option("--write <plant>", "also write the calibrated plant file")
    .addHelpText("after", HELP);
  addReaderOptions(command).action(run);
}

async function run(path: string, paths: string[], flags: FitFlags): Promise<void> {
  const experiment = withFlags(readExperiment(path), flags);
  const plants = [experiment.plant, ...experiment.rivals.map(({ plant }) => plant)].map(({ file }) => file.name);
  const savePage = outputFile("--html", flags.html, [path, ...paths, ...plants, ...(flags.write ? [flags.write] : [])]);
  const savePlant = outputFile("--write", flags.write, plants.includes(path) ? paths : [path, ...paths]);

  const options = readerOptionsFrom(flags, experiment.plant.timezone);
  const sensors = sensorsNeeded(experiment);
  const files: DataFile[] = [];
  for (const name of paths) {
    const { series, report } = await readSeries(name, sensors, options);
    files.push({ name, series, dated: !report.relativeTime || report.start !== undefined });
  }
  const { from, to, days } = flags;
  const runs = runsIn(experiment, files, options.timezone, {
    from,
    to,
    days,
    initial: {},
    parameters: {},
    place: onCommandLine(),
  });
  const calibrated = flags.write === undefined ? undefined : new CalibratedPlant(experiment, runs, flags.write);

  const calibration = calibrate(experiment, runs, remark);
  finishWritesOnCtrlC();
  savePage?.(htmlReport(calibration));
  try {
    if (calibrated) savePlant?.(calibrated.text(calibration.fits[0].models[0].parameters, commandLine()));
  } finally {
    await print(flags.json ? jsonReport(calibration) : textReport(calibration));
  }
}

function names(text: string): string[] {
  const listed = [...new Set(text.split(",").flatMap((name) => name.trim() || []))];
  if (listed.length === 0) throw new InputError("name at least one.");
  return listed;
}

/** Blames a flag: this one, or else the one that is named like the setting. */
const onCommandLine = (flag?: string): Place => ({
  at: (path, read) => flagValue(flag ?? `--${String(path[0])}`, read)(""),
});

function withFlags(experiment: Experiment, flags: FitFlags): Experiment {
  const { estimate, signals } = flags;
  if (experiment.runs.length > 0 && (flags.from ?? flags.to ?? flags.days) !== undefined)
    throw new InputError(
      "The experiment lists its runs, so --from, --to and --days do not apply. Change the runs' times there.",
    );
  // A name that the file also has keeps its settings.
  const chosen = <T extends { name: string }>(
    flag: string,
    wanted: string[],
    given: T[] = [],
  ): (T | { name: string; place: Place })[] =>
    wanted.map((name) => given.find((entry) => entry.name === name) ?? { name, place: onCommandLine(flag) });
  return {
    ...experiment,
    rivals: experiment.rivals.map((rival) =>
      estimate ? { ...rival, wishes: chosen("--estimate", estimate, rival.wishes) } : rival,
    ),
    signals: signals ? chosen("--signals", signals, experiment.signals) : experiment.signals,
    runs: experiment.runs.map((each) => ({ ...each, warmUp: flags.warmUp ?? each.warmUp })),
    warmUp: flags.warmUp ?? experiment.warmUp,
    changes: flags.changes ?? experiment.changes,
    loss: flags.loss ?? experiment.loss,
    prior: flags.prior ?? experiment.prior,
    starts: flags.starts ?? experiment.starts,
    seed: flags.seed ?? experiment.seed,
  };
}

function commandLine(): string {
  const quote = (word: string): string => (/^[\w./,=:%+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  return ["sludgetwin", ...process.argv.slice(2).map(quote)].join(" ");
}

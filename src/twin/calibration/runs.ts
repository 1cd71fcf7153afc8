import { basename } from "node:path";
import { LocalTime } from "../../ingest/files/local-time.ts";
import { parseStart } from "../../ingest/files/stated-start.ts";
import { extentOf, type InputRecord } from "../../model/input-record.ts";
import { insert, type Series } from "../../model/series.ts";
import { readQuantity } from "../../plant/fields.ts";
import { InputError, quoted, suggest } from "../../plant/input-error.ts";
import { DAY } from "../../plant/time.ts";
import { KINDS } from "../../plant/units.ts";
import { type Experiment, type RunSettings, refuse } from "./experiment.ts";

/** In any order of day, month and year, so that one that cannot be read is not blamed for its unit. */
const DATE = /^\d{4}-\d|^\d+[-/.]\w+[-/.]\d|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)/i;

export interface DataFile {
  name: string;
  /** In internal units. */
  series: InputRecord;
  /** Its times are dates, and not times since a start. */
  dated: boolean;
}

/** A stretch of data that the model runs through from a start of its own. */
export interface Run {
  name: string;
  settings: RunSettings;
  record: InputRecord;
  from: number;
  /** Readings count from here, up to but not including `to`. */
  fittedFrom: number;
  to: number;
}

/** Files with dates are one history. Files that count from a start are one experiment each. */
export function runsIn(experiment: Experiment, files: DataFile[], timezone: string, whole: RunSettings): Run[] {
  const records = files.every(({ dated }) => dated) ? [joined(files)] : files;
  const listed = experiment.runs.length > 0 ? experiment.runs : records.map(() => whole);
  const runs = listed.map((settings, i): Run => {
    const { place, file, warmUp = experiment.warmUp ?? 0 } = settings;
    if (file === undefined && records.length > 1 && records.length !== listed.length)
      refuse(place, [], `there are ${files.length} files for ${listed.length} runs. Give each run its file.`);
    const data = file === undefined ? records[i % records.length] : place.at(["file"], () => pick(files, file));
    const { first, last } = extentOf(data.series);
    const instant = (key: "from" | "to"): number | undefined => {
      const text = settings[key];
      return text === undefined ? undefined : place.at([key], () => instantOf(text, data, first, timezone));
    };
    const from = instant("from") ?? first;
    const to = instant("to") ?? (settings.days === undefined ? last + 1 : from + Math.round(settings.days * DAY));
    if (from > last) refuse(place, ["from"], `is after the last reading of ${data.name}. Give an earlier time.`);
    if (to <= from) refuse(place, ["to"], "must be later than the start.");
    const name = settings.name ?? (listed.length === records.length ? basename(data.name) : `run ${i + 1}`);
    return { name, settings, record: data.series, from, fittedFrom: from + Math.round(warmUp * DAY), to };
  });
  return runs.map((run, i) =>
    runs.findIndex(({ name }) => name === run.name) < i ? { ...run, name: `${run.name} (${i + 1})` } : run,
  );
}

function pick(files: DataFile[], wanted: string): DataFile {
  const found = files.filter(({ name }, i) => [name, basename(name), String(i + 1)].includes(wanted));
  if (found.length === 1) return found[0];
  const names = files.map(({ name }) => basename(name));
  throw new InputError(
    found.length > 1
      ? `several of the files are named ${quoted(wanted)}. Give its place on the command line, such as 2.`
      : `${quoted(wanted)} is not among the files on the command line. ${suggest(wanted, names)}`,
  );
}

/** A date, or a duration: on the file's own clock if it has no dates, and else since its first reading. */
function instantOf(text: string, { name, dated }: DataFile, first: number, timezone: string): number {
  if (!DATE.test(text)) return (dated ? first : 0) + Math.round(readQuantity(text, KINDS.duration, "any") * DAY);
  if (!dated) throw new InputError(`${name} has no dates. Give a time like 30 min, or give --start.`);
  try {
    return parseStart(text, new LocalTime(timezone));
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(
          `${quoted(text)} is not a time. Write it with the year first, like 2026-03-02 or 2026-03-02T08:00.`,
        )
      : error;
  }
}

function joined(files: DataFile[]): DataFile {
  if (files.length === 1) return files[0];
  const series = new Map<string, Series>();
  for (const file of files.toSorted((a, b) => extentOf(a.series).first - extentOf(b.series).first)) {
    for (const [name, { times, values }] of file.series) {
      const all = series.get(name) ?? { times: [], values: [] };
      for (const [i, time] of times.entries()) insert(all, time, values[i]);
      series.set(name, all);
    }
  }
  return { name: "the files", series, dated: true };
}

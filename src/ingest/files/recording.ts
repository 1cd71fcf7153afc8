import { InputError } from "../../plant/input-error.ts";
import type { Reading } from "../../plant/reading.ts";
import { seriesInHeader } from "./columns.ts";
import { findTags } from "./conventions.ts";
import { openTable } from "./header.ts";
import { LocalTime } from "./local-time.ts";
import { mergeByTime } from "./merge.ts";
import { knownUnit } from "./names.ts";
import type { ReadOptions, WantedColumn } from "./options.ts";
import { describeRemark, listNames, type ReadReport } from "./report.ts";
import { refuseIfUnsortable } from "./sorting.ts";
import { openSource, type Source } from "./source.ts";
import { type Survey, surveyAll } from "./survey.ts";
import { faultAt } from "./table.ts";

export type { ReadOptions, WantedColumn } from "./options.ts";
export { describeReport, type ReadReport, type Remark } from "./report.ts";

export interface Recording {
  /** Ascending in time over all files; at the same time, in the order of the wanted columns. To be read once. */
  batches: AsyncIterable<Reading[]>;
  /** Complete once `batches` is exhausted. Until then it lacks only the repeated readings, and counts them as read. */
  report: ReadReport;
}

/** Checks all files to their end, so bad input throws here and not halfway through the batches. */
export async function openRecording(files: string[], wanted: WantedColumn[], options: ReadOptions): Promise<Recording> {
  if (files.length === 0) throw new InputError("Name a data file, or - for standard input.");
  const local = new LocalTime(options.timezone);
  const sources: Source[] = [];
  for (const file of files) sources.push(await openSource(file, wanted, local, options));
  refuseIfNothingWanted(sources, wanted);
  refuseIfStartUnknown(sources);

  const surveys = await surveyAll(sources, options.progress).finally(() => options.progress?.clear());
  refuseIfNoReadings(surveys);
  for (const survey of surveys) refuseIfUnsortable(survey);

  const report = reportOn(surveys, wanted);
  async function* batches(): AsyncGenerator<Reading[]> {
    let readings = 0;
    for await (const batch of mergeByTime(surveys.filter((survey) => survey.readings > 0))) {
      readings += batch.length;
      yield batch;
    }
    Object.assign(report, reportOn(surveys, wanted), { readings });
  }
  return { batches: batches(), report };
}

/** The columns other than the time, or the tags of a file with a row for each reading. Each `name` finds its column. */
export async function listColumns(file: string, options: ReadOptions): Promise<{ name: string; unit?: string }[]> {
  const { table, header } = await openTable(file, [], options);
  const series = header.long ? (await findTags(table, header, header.long)).values() : seriesInHeader(header);
  const labels = [...new Map([...series].map(({ label }) => [label.text, label])).values()];
  const uses = new Map<string, number>();
  for (const { name } of labels) uses.set(name, (uses.get(name) ?? 0) + 1);
  return labels.map(({ text, name, unit }) =>
    unit && knownUnit(unit) ? { name: uses.get(name) === 1 ? name : text, unit } : { name: text },
  );
}

function refuseIfNothingWanted(sources: Source[], wanted: WantedColumn[]): void {
  if (sources.some(({ layout }) => layout.found.size > 0)) return;
  const [{ table, header, layout }] = sources;
  const sought = listNames(wanted.map(({ name, column }) => column ?? name));
  const advice = header.long
    ? "Give each sensor's tag as its column"
    : "Give each sensor's column, or for a file with a row for each reading, --sensor-column and --value-column";
  throw faultAt(
    table.file,
    header.line,
    `none of ${sought} is among ${listNames(layout.ignored) || "the tags, as no row names one"}. ${advice}.`,
  );
}

function refuseIfStartUnknown(sources: Source[]): void {
  const isAdrift = ({ timing: { scale } }: Source): boolean => scale.relative && scale.start === undefined;
  const [adrift, dated] = [sources.find(isAdrift), sources.find((source) => !isAdrift(source))];
  if (adrift && dated)
    throw new InputError(
      `${adrift.table.file} counts time from a start, while ${dated.table.file} has dates. Give --start.`,
    );
}

function refuseIfNoReadings(surveys: Survey[]): void {
  if (surveys.some(({ readings }) => readings > 0)) return;
  const skipped = surveys.flatMap(({ remarks }) => [...remarks.skipped.values()]);
  const [commonest] = skipped.sort((a, b) => b.count - a.count);
  const cause = commonest ? describeRemark(commonest, "skipped") : "The sensors' columns are empty.";
  throw new InputError(
    `There are no readings in ${surveys.length > 1 ? "these files" : surveys[0].source.table.file}. ${cause}`,
  );
}

function reportOn(surveys: Survey[], wanted: WantedColumn[]): ReadReport {
  const isFound = (rank: number): boolean => surveys.some(({ source }) => source.layout.found.has(rank));
  const isFilled = (rank: number): boolean => surveys.some(({ filled }) => filled.has(rank));
  const relative = surveys.find(({ source }) => source.timing.scale.relative);
  return {
    rows: surveys.reduce((sum, { rows }) => sum + rows, 0),
    readings: surveys.reduce((sum, { readings }) => sum + readings, 0),
    span: {
      from: Math.min(...surveys.map(({ span }) => span.from)),
      to: Math.max(...surveys.map(({ span }) => span.to)),
    },
    ignoredColumns: [...new Set(surveys.flatMap(({ source }) => source.layout.ignored))],
    missingColumns: wanted.filter((_, rank) => !isFound(rank)).map(({ name }) => name),
    emptyColumns: wanted.filter((_, rank) => isFound(rank) && !isFilled(rank)).map(({ name }) => name),
    skipped: surveys.flatMap(({ remarks }) => [...remarks.skipped.values()]),
    assumed: surveys.flatMap(({ remarks }) => [...remarks.assumed.values()]),
    relativeTime: relative !== undefined,
    start: relative?.source.timing.scale.start,
  };
}

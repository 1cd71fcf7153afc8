import {
  describeReport,
  openRecording,
  type ReadOptions,
  type ReadReport,
  type WantedColumn,
} from "../ingest/files/recording.ts";
import { MAX_READINGS } from "../model/input-record.ts";
import { insert, type Series } from "../model/series.ts";
import { InputError } from "../plant/input-error.ts";
import { isNoValueCode } from "../plant/no-value-code.ts";
import { toInternal } from "../plant/units.ts";
import { remark } from "./output.ts";

export interface RecordedSeries {
  /** In internal units. A column without a usable reading is absent. */
  series: Map<string, Series>;
  report: ReadReport;
}

/** Reads a whole file, without the readings that it marks as bad, and remarks on what was skipped. */
export async function readSeries(file: string, wanted: WantedColumn[], options: ReadOptions): Promise<RecordedSeries> {
  const { batches, report } = await openRecording([file], wanted, options);
  if (report.readings > MAX_READINGS)
    throw new InputError(`${file} holds more than the limit of ${MAX_READINGS} readings. Thin it out, or split it.`);
  const columns = new Map(wanted.map(({ name, unit, range }) => [name, { unit, range, times: [], values: [] }]));
  let bad = 0;
  for await (const batch of batches) {
    for (const { sensor, time, value, quality } of batch) {
      const column = columns.get(sensor);
      const [low, high] = column?.range ?? [-Infinity, Infinity];
      // A fit would take such a code for a reading at the end of the range.
      if (quality === "bad" || (isNoValueCode(value) && (value < low || value > high))) bad++;
      else if (column) insert(column, time, toInternal(value, column.unit));
    }
  }
  remark(...describeReport(report));
  const series = new Map<string, Series>();
  for (const [name, { times, values }] of columns) if (times.length > 0) series.set(name, { times, values });
  if (series.size === 0)
    throw new InputError(`${file} marks all its readings as bad. If they are not, give --quality.`);
  if (bad > 0) remark(`${file}: left out ${bad} reading${bad === 1 ? "" : "s"} marked as bad.`);
  return { series, report };
}

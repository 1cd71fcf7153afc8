import { basename } from "node:path";
import type { ReadOptions } from "./options.ts";
import type { Remarks } from "./report.ts";
import { RowReader } from "./row-reader.ts";
import type { Source } from "./source.ts";
import { ALL_TIME, type Period, StrayTimes } from "./strays.ts";

/** What a trial pass found. It meets every fault, so none comes up once readings flow. */
export interface Survey {
  source: Source;
  period: Period;
  remarks: Remarks;
  rows: number;
  readings: number;
  span: Period;
  ascending: boolean;
  /** The ranks of the wanted columns that gave a reading. */
  filled: Set<number>;
}

type Progress = ReadOptions["progress"];

export async function surveyAll(sources: Source[], progress?: Progress): Promise<Survey[]> {
  const strays = new StrayTimes();
  const surveys: Survey[] = [];
  for (const source of sources) surveys.push(await survey(source, ALL_TIME, progress, strays));
  const period = strays.periodWithout() ?? ALL_TIME;
  for (const [i, { source, span }] of surveys.entries())
    if (span.from < period.from || span.to > period.to) surveys[i] = await survey(source, period, progress);
  return surveys;
}

async function survey(source: Source, period: Period, progress: Progress, strays?: StrayTimes): Promise<Survey> {
  const reader = new RowReader(source, period);
  const span = { from: Infinity, to: -Infinity };
  const filled = new Set<number>();
  let readings = 0;
  let ascending = true;
  let previous = -Infinity;
  for await (const batch of reader.batches()) {
    readings += batch.length;
    progress?.show(`Reading ${basename(source.table.file)}: ${reader.rows} rows`);
    for (const { time, rank } of batch) {
      filled.add(rank);
      if (time === previous) continue;
      if (time < previous) ascending = false;
      previous = time;
      span.from = Math.min(span.from, time);
      span.to = Math.max(span.to, time);
      strays?.see(time);
    }
  }
  return { source, period, remarks: reader.remarks, rows: reader.rows, readings, span, ascending, filled };
}

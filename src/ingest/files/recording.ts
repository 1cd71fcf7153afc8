import { readFile } from "node:fs/promises";
import { parse } from "csv-parse/sync";
import { DateTime } from "luxon";
import { InputError } from "../../plant/input-error.ts";
import type { Reading } from "../../plant/reading.ts";
import { DAY, MINUTE, SECOND } from "../../plant/time.ts";
import type { Unit } from "../../plant/units.ts";

export interface WantedColumn {
  name: string;
  column?: string;
  unit: Unit;
}

export interface ReadOptions {
  timezone: string;
  start?: number;
}

export interface ReadReport {
  rows: number;
  readings: number;
  span?: { from: number; to: number };
  ignoredColumns: string[];
  missingColumns: string[];
  relativeTime: boolean;
}

export interface Recording {
  batches: AsyncIterable<Reading[]>;
  report: ReadReport;
}

const RELATIVE: Record<string, number> = { t_d: DAY, t_min: MINUTE, NewTime: SECOND };

export async function openRecording(files: string[], wanted: WantedColumn[], options: ReadOptions): Promise<Recording> {
  const readings: Reading[] = [];
  const report: ReadReport = { rows: 0, readings: 0, ignoredColumns: [], missingColumns: [], relativeTime: false };
  for (const file of files) {
    const [header, ...rows] = parse(await readFile(file), { relax_column_count: true });
    const at = wanted.map((w) => header.findIndex((name) => name.toLowerCase() === (w.column ?? w.name).toLowerCase()));
    const scale = RELATIVE[header[0]];
    report.relativeTime = scale !== undefined;
    report.missingColumns = wanted.filter((_, i) => at[i] < 0).map((w) => w.name);
    report.rows += rows.length;
    for (const row of rows) {
      const time = scale
        ? (options.start ?? 0) + Math.round(Number(row[0]) * scale)
        : DateTime.fromISO(row[0].replace(" ", "T"), { zone: options.timezone }).toMillis();
      for (const [i, { name }] of wanted.entries())
        if (row[at[i]]) readings.push({ sensor: name, time, value: Number(row[at[i]]), quality: "good" });
    }
  }
  if (readings.length === 0) throw new InputError(`${files.join(", ")}: no readings.`);
  readings.sort((a, b) => a.time - b.time);
  report.readings = readings.length;
  report.span = { from: readings[0].time, to: readings[readings.length - 1].time };
  async function* batches(): AsyncGenerator<Reading[]> {
    for (let i = 0; i < readings.length; i += 4096) yield readings.slice(i, i + 4096);
  }
  return { batches: batches(), report };
}

export async function listColumns(file: string, _options: ReadOptions): Promise<{ name: string; unit?: string }[]> {
  return parse(await readFile(file), { to: 1 })[0]
    .slice(1)
    .map((name) => ({ name }));
}

export function describeReport(report: ReadReport): string[] {
  return report.missingColumns.length > 0 ? [`No column for: ${report.missingColumns.join(", ")}.`] : [];
}

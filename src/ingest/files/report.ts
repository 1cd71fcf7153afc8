import { quoted } from "../../plant/input-error.ts";

/** One thing that happened in one file, any number of times. */
export interface Remark {
  file: string;
  /** What `count` counts. A remark on the whole file has no lines. */
  about: "row" | "cell" | "reading" | "file";
  reason: string;
  count: number;
  /** The first few. */
  lines: number[];
  /** The text at the first of them. */
  example?: string;
}

export interface ReadReport {
  /** Rows below the header that are not blank, with those skipped. */
  rows: number;
  readings: number;
  /** The times of the first and the last reading. */
  span: { from: number; to: number };
  /** Columns, or tags in a file with a row for each reading, that nothing asked for. */
  ignoredColumns: string[];
  /** The `name` of each wanted column that no file has. */
  missingColumns: string[];
  /** The `name` of each wanted column that is there but gave no reading. */
  emptyColumns: string[];
  skipped: Remark[];
  /** What was read on an assumption. */
  assumed: Remark[];
  /** Some file gives its times as time since the start. */
  relativeTime: boolean;
  /** What those count from, where an option or the file says so. Otherwise they count from 0. */
  start?: number;
}

const LINES_KEPT = 5;
const NAMES_SHOWN = 12;

/** Counts the remarks on one file by reason. Reasons are fixed texts, so its size does not grow with the file. */
export class Remarks {
  readonly skipped = new Map<string, Remark>();
  readonly assumed = new Map<string, Remark>();

  constructor(private readonly file: string) {}

  skip(about: Remark["about"], reason: string, line: number, example?: string): void {
    this.count(this.skipped, about, reason, line, example);
  }

  assume(about: Remark["about"], reason: string, line?: number, example?: string): void {
    this.count(this.assumed, about, reason, line, example);
  }

  private count(
    byReason: Map<string, Remark>,
    about: Remark["about"],
    reason: string,
    line?: number,
    example?: string,
  ): void {
    const remark = byReason.get(reason) ?? { file: this.file, about, reason, count: 0, lines: [], example };
    if (remark.count++ === 0) byReason.set(reason, remark);
    const { lines } = remark;
    if (line !== undefined && lines.length < LINES_KEPT && !lines.includes(line)) lines.push(line);
  }
}

/** Lines for standard error; none when there is nothing to remark. */
export function describeReport(report: ReadReport): string[] {
  const { missingColumns, ignoredColumns, emptyColumns } = report;
  const lines = [
    ...report.skipped.map((remark) => describeRemark(remark, "skipped")),
    ...report.assumed.map((remark) => describeRemark(remark, "read")),
  ];
  if (emptyColumns.length > 0) lines.push(`No readings in the column for ${listNames(emptyColumns)}.`);
  if (missingColumns.length > 0) {
    const unused = ignoredColumns.length > 0 ? ` Not used: ${listNames(ignoredColumns)}.` : "";
    lines.push(`No column for ${listNames(missingColumns)}.${unused}`);
  }
  return lines;
}

export function describeRemark({ file, about, reason, count, lines, example }: Remark, verb: string): string {
  if (about === "file") return `${file}: ${reason}.`;
  const [first, ...others] = lines;
  const shown = example ? ` (${quoted(example)})` : "";
  const elsewhere = others.length > 0 ? `; next on ${others.length > 1 ? "lines" : "line"} ${others.join(", ")}` : "";
  const total = count > 1 ? ` (${count} in all${elsewhere})` : "";
  return `${file}, line ${first}${shown}: ${verb} a ${about}: ${reason}${total}.`;
}

export function listNames(names: string[]): string {
  const shown = names.slice(0, NAMES_SHOWN).map((name) => (/^[\w.]{1,60}$/.test(name) ? name : quoted(name)));
  return shown.join(", ") + (names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : "");
}

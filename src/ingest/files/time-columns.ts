import { folded, indexLabels, type Label } from "./names.ts";
import { isNumber } from "./numbers.ts";
import type { ReadOptions, TimeUnit } from "./options.ts";
import { cellAt, type Row } from "./table.ts";
import { isTimestamp, parseDuration, splitTimestamp } from "./timestamps.ts";

export type TimeKind = "date" | "clock" | "number";

export interface TimeColumns {
  column: number;
  kind: TimeKind;
  /** The time of day, where it has a column of its own. */
  clockColumn?: number;
  /** Its name says that it is the time. */
  named: boolean;
}

const TIME_WORDS = "time|date|datum|zeit|tijd|heure|fecha|hora|epoch|elapsed";
const UNIT_WORDS: [RegExp, TimeUnit][] = [
  [/^(ms|msec|millis|milliseconds?)$/, "ms"],
  [/^(s|secs?|seconds?)$/, "s"],
  [/^(mins?|minutes?)$/, "min"],
  [/^(h|hrs?|hours?)$/, "h"],
  [/^(d|days?)$/, "d"],
];
const TIME_NAME = new RegExp(
  `^(new|local|utc|unix|sample|rel|relative|log|@)?(t|ts|tstamp|xvalue|uhrzeit|(${TIME_WORDS}|/){1,3})(stamp|string|stempel|stip|utc|local)?$`,
);

export function timeKindOf(text: string): TimeKind | undefined {
  if (!/\d/.test(text)) return undefined;
  if (isTimestamp(text)) return "date";
  if (isNumber(text)) return "number";
  return parseDuration(text) === undefined ? undefined : "clock";
}

export function isTimeName(label: Label, options: ReadOptions): boolean {
  if (options.timeColumn !== undefined) return indexLabels([label])(options.timeColumn).length > 0;
  return TIME_NAME.test(folded(label.name)) || unitInName(label.name) !== undefined;
}

/** The unit in a label such as `t_min`, `Time (s)` or `hours`. */
export function timeUnitOf(label: Label): TimeUnit | undefined {
  // LabVIEW's name for seconds since the start.
  if (folded(label.name) === "xvalue") return "s";
  return unitNamed(label.unit ?? "") ?? unitInName(label.name) ?? unitNamed(label.name.split(/[\s_]+/).at(-1) ?? "");
}

function unitNamed(word: string): TimeUnit | undefined {
  return UNIT_WORDS.find(([pattern]) => pattern.test(word.toLowerCase()))?.[1];
}

function unitInName(name: string): TimeUnit | undefined {
  const words = name.split(/[\s_/]+/).filter((word) => word !== "in");
  const last = words.pop() ?? "";
  const isTime =
    words.length === 0 ? /^(seconds|minutes|hours|days)$/i.test(last) : TIME_NAME.test(folded(words.join("")));
  return isTime ? unitNamed(last) : undefined;
}

/** Dates come before numbers, and a telling name before none. Numbers are times only by their name. */
export function findTimeColumns(labels: Label[], rows: Row[], options: ReadOptions): TimeColumns | undefined {
  const columns = labels.map((label, column) => {
    const named = isTimeName(label, options);
    const cells = rows.map((row) => cellAt(row, column));
    const usable = named || options.timeColumn === undefined;
    // A count such as 20260302 is a date only under a name for time.
    const kind = commonestKind(named ? cells : cells.map((cell) => (/^\d+$/.test(cell) ? "0" : cell)));
    const asNumber = options.timeUnit !== undefined && kind === "date" && cells.some(isNumber);
    return { column, kind: asNumber ? "number" : kind, named, usable, cells };
  });
  const pick = (kind: TimeKind, named: boolean): (typeof columns)[number] | undefined =>
    columns.find((other) => other.usable && other.kind === kind && other.named === named);
  const found =
    pick("date", true) ?? pick("date", false) ?? pick("number", true) ?? pick("clock", true) ?? pick("clock", false);
  if (!found?.kind) return undefined;

  const datesOnly = found.kind === "date" && found.cells.every((cell) => !splitTimestamp(cell)?.clock);
  const clocks = datesOnly ? columns.filter(({ kind }) => kind === "clock") : [];
  const clock = clocks.find(({ named }) => named) ?? clocks.find(({ column }) => Math.abs(column - found.column) === 1);
  return { column: found.column, kind: found.kind, clockColumn: clock?.column, named: found.named };
}

function commonestKind(cells: string[]): TimeKind | undefined {
  const kinds = cells.map(timeKindOf).filter((kind) => kind !== undefined);
  const count = (kind: TimeKind): number => kinds.filter((other) => other === kind).length;
  return kinds.toSorted((a, b) => count(b) - count(a))[0];
}

export function timeTextOf(row: Row, { column, clockColumn }: TimeColumns): string {
  const text = cellAt(row, column);
  if (clockColumn === undefined) return text;
  // A date without its time of day must not pass for midnight.
  return `${splitTimestamp(text)?.date ?? text} ${cellAt(row, clockColumn) || "?"}`;
}

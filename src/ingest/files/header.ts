import { InputError, quoted } from "../../plant/input-error.ts";
import { candidateTables } from "./formats.ts";
import { LIMITS } from "./limits.ts";
import { folded, indexLabels, knownUnit, type Label, parseLabel } from "./names.ts";
import { isNumber } from "./numbers.ts";
import type { ReadOptions } from "./options.ts";
import { listNames } from "./report.ts";
import { cellAt, faultAt, firstRows, isFilled, type Row, type Table } from "./table.ts";
import { findTimeColumns, isTimeName, type TimeColumns, timeKindOf } from "./time-columns.ts";

/** The top of a table. */
export interface Header {
  line: number;
  /** With the units of a unit row, if there is one. */
  labels: Label[];
  unitLine?: number;
  time: TimeColumns;
  /** Set where there is a row for each reading. */
  long?: { sensor: number; value: number };
  above: Row[];
  /** The first rows of data. */
  sample: Row[];
}

interface Candidate {
  table: Table;
  header: Header;
  matches: number;
  score: number;
}

const SAMPLE_ROWS = 200;
/** Descriptions, ranges and units may come between the names and the data. */
const ROWS_BELOW_NAMES = 12;
/** A block of settings above the header can look like a table for this long. */
const ROWS_OF_PREAMBLE = 30;

const SENSOR_NAME = /^(sensor|tag|var|variable|point|signal|channel|parameter|item|metric|name|field)(name|id|path)?$/;
const VALUE_NAME = /^((var|tag|real|float)?value|val|reading|result|wert|messwert|waarde|valeur|valor)$/;

/** Opens a file and finds the table in it, past any titles. `expectedNames` help to tell its header from them. */
export async function openTable(
  path: string,
  expectedNames: string[],
  options: ReadOptions,
): Promise<{ table: Table; header: Header }> {
  const found: Candidate[] = [];
  let widest: { head: Row[]; cells: number } = { head: [], cells: 0 };
  for (const table of await candidateTables(path, expectedNames, options)) {
    const head = await firstRows(table, LIMITS.rowsAboveHeader + SAMPLE_ROWS);
    const best = bestHeader(table, head, expectedNames, options);
    if (best) found.push(best);
    const cells = head.reduce((sum, row) => sum + row.cells.length, 0);
    if (cells > widest.cells) widest = { head, cells };
  }
  const file = path === "-" ? "standard input" : path;
  if (found.length === 0) throw noHeader(file, widest.head, options);
  const sheets = found.filter(({ table, matches }) => table.sheet && (matches > 0 || expectedNames.length === 0));
  if (sheets.length > 1) {
    const names = listNames(sheets.map(({ table }) => table.sheet ?? ""));
    throw new InputError(`${file} has data on several sheets: ${names}. Choose one with --sheet.`);
  }
  return found.reduce((best, other) => (other.score > best.score ? other : best));
}

function bestHeader(table: Table, head: Row[], expectedNames: string[], options: ReadOptions): Candidate | undefined {
  let best: Candidate | undefined;
  let cellsTried = 0;
  for (const [position, row] of head.slice(0, LIMITS.rowsAboveHeader).entries()) {
    // Once a header is followed by data, any later one belongs to another table.
    if (best && row.line > (best.header.sample[best.matches > 0 ? 1 : ROWS_OF_PREAMBLE]?.line ?? Infinity)) break;
    cellsTried += row.cells.length;
    if (cellsTried > 3 * LIMITS.columns) break;
    const header = headerAt(head, position, options);
    if (!header) continue;
    const find = indexLabels(header.labels);
    const matches = header.long ? expectedNames.length : expectedNames.filter((name) => find(name).length > 0).length;
    const names = header.labels.filter(({ text }) => text !== "" && !isUnitCell(text)).length;
    const score = (matches * 2 + Number(header.time.named)) * (LIMITS.columns + 1) + names;
    const nearerToSameData = score === best?.score && row.line < best.header.sample[0].line;
    if (!best || score > best.score || nearerToSameData) best = { table, header, matches, score };
  }
  return best;
}

function headerAt(head: Row[], position: number, options: ReadOptions): Header | undefined {
  const row = head[position];
  if (!couldBeNames(row, options)) return undefined;
  const labels = row.cells.map((cell, i) => parseLabel(i === 0 ? cell.replace(/^\s*#/, "") : cell));
  const below = head.slice(position + 1, position + 1 + SAMPLE_ROWS);
  const time = findTimeColumns(labels, below.slice(0, ROWS_BELOW_NAMES), options);
  if (!time) return undefined;
  const first = below.findIndex((other) => timeKindOf(cellAt(other, time.column)) === time.kind);
  const units = below.slice(0, first).find(isUnitRow);
  for (const [column, label] of labels.entries()) {
    const stated = units ? withoutBrackets(cellAt(units, column)) : "";
    // A dash often means "not filled in", so it does not outrank a unit in the name.
    if (stated !== "" && !(stated === "-" && label.unit)) label.unit = stated;
  }
  const long = findLongColumns(labels, time, options);
  const [above, sample] = [head.slice(0, position), below.slice(first)];
  return { line: row.line, labels, unitLine: units?.line, time, long, above, sample };
}

function couldBeNames(row: Row, options: ReadOptions): boolean {
  const cells = row.cells.filter(isFilled).map((cell) => cell.trim());
  if (row.damage || row.cells.length < 2) return false;
  const kinds = cells.map(timeKindOf);
  if (kinds.includes("clock") || cells.some((cell, i) => kinds[i] === "date" && !isNumber(cell))) return false;
  // Tags may be plain numbers, such as 0101.
  return !kinds.includes("number") || cells.some((cell) => isTimeName(parseLabel(cell), options));
}

function findLongColumns(labels: Label[], time: TimeColumns, options: ReadOptions): Header["long"] {
  const locate = (chosen: string | undefined, usual: RegExp): number =>
    chosen === undefined
      ? labels.findIndex(({ name }, column) => column !== time.column && usual.test(folded(name)))
      : (indexLabels(labels)(chosen)[0] ?? -1);
  const [sensor, value] = [locate(options.sensorColumn, SENSOR_NAME), locate(options.valueColumn, VALUE_NAME)];
  return sensor >= 0 && value >= 0 ? { sensor, value } : undefined;
}

function isUnitRow(row: Row): boolean {
  const cells = row.cells.map((cell) => cell.trim());
  return !cells.some(isNumber) && cells.some((cell) => /^(eng\.? ?)?units?:?$/i.test(cell) || isUnitCell(cell));
}

function isUnitCell(text: string): boolean {
  return (
    /^\[.*\]$|^\(.*\)$/.test(text) || (/^(?!(cod|bod|toc|tss|vss|ss|o2|n[ho]\d.*)$)./i.test(text) && !!knownUnit(text))
  );
}

function withoutBrackets(text: string): string {
  return /^\[.*\]$|^\([^()]*\)$/.test(text) ? text.slice(1, -1).trim() : text;
}

function noHeader(file: string, head: Row[], options: ReadOptions): InputError {
  const row = head.find((candidate) => candidate.cells.filter(isFilled).length > 1);
  if (!row)
    return new InputError(
      `${file} has no columns. It needs a time and a value on each row; --delimiter names what parts them.`,
    );
  if (!head.some((other) => couldBeNames(other, options)))
    return faultAt(file, row.line, "the columns have no names. Add a first line such as time,flow,nh4.");
  if (row === head.at(-1)) return faultAt(file, row.line, "there is a header, but no rows of data below it.");
  const names = listNames(row.cells.map((cell) => cell.trim()));
  const next = quoted(head[head.indexOf(row) + 1].cells.join(" "));
  const cause = options.timeColumn ? `no column ${quoted(options.timeColumn)} holds times` : "no column holds times";
  const advice = "Name it with --time-column, and write times like 2026-03-02 14:30";
  return faultAt(file, row.line, `${cause}. The columns are ${names}, and the next row is ${next}. ${advice}.`);
}

import { quoted } from "../../plant/input-error.ts";
import { DAY, HOUR, isoTime, MINUTE, SECOND } from "../../plant/time.ts";
import type { Conventions } from "./conventions.ts";
import type { Header } from "./header.ts";
import type { LocalTime } from "./local-time.ts";
import { parseNumber } from "./numbers.ts";
import type { DateOrder, ReadOptions, TimeUnit } from "./options.ts";
import { statedStart } from "./stated-start.ts";
import { cellAt, faultAt } from "./table.ts";
import { timeUnitOf } from "./time-columns.ts";
import { parseDate, parseDuration, parseOffset, SERIAL_ZERO, splitTimestamp } from "./timestamps.ts";

/** A time on a clock that is `offset` ahead of UTC, or without one on the local wall clock. */
export interface Moment {
  time: number;
  offset?: number;
}

/** What the texts of a time column mean. */
export interface TimeScale {
  read(text: string): Moment | undefined;
  relative: boolean;
  start?: number;
  /** Times of day without a date, which begin again at midnight. */
  wrapsAtMidnight?: boolean;
  assumption?: string;
}

const MILLISECONDS = { ms: 1, s: SECOND, min: MINUTE, h: HOUR, d: DAY };
const EPOCH_MILLISECONDS = { "epoch-s": SECOND, "epoch-ms": 1, "epoch-us": 1e-3, "epoch-ns": 1e-6 };
/** A bare number is taken for a date only if that falls between these. */
const [EARLIEST, LATEST] = [Date.UTC(1990, 0), Date.UTC(2100, 0)];
const ORDER_NAMES = { dmy: "day", mdy: "month", ymd: "year" };

export function findTimeScale(
  file: string,
  header: Header,
  conventions: Conventions,
  local: LocalTime,
  options: ReadOptions,
): TimeScale {
  const { column, kind, clockColumn } = header.time;
  const label = header.labels[column];
  const zoneText = header.labels[clockColumn ?? column].unit ?? label.unit ?? /(UTC|GMT)$|^UTC/i.exec(label.name)?.[0];
  // In a header, CET or EST mostly stands for the local time of the whole year.
  const offset = /^(UTC|GMT|[-+])/i.test(zoneText ?? "") ? parseOffset(zoneText ?? "") : undefined;
  if (kind === "date") {
    const { dateOrder, dateOrderLikelyOnly } = conventions;
    const assumption = `read dates with the ${ORDER_NAMES[dateOrder ?? "ymd"]} first, as the days then follow each other; --date-order overrules`;
    return {
      read: dateReader(dateOrder, offset),
      relative: false,
      assumption: dateOrderLikelyOnly ? assumption : undefined,
    };
  }

  const numberOf = (text: string): number =>
    parseNumber(text, conventions.marks[column] ?? (text.includes(",") ? "comma" : "point")) ?? Number.NaN;
  const unit = kind === "number" ? (options.timeUnit ?? guessUnit(file, header, numberOf)) : undefined;
  if (unit === "serial") {
    const assumption = options.timeUnit ? undefined : "read the times as spreadsheet dates; --time-unit overrules";
    return { read: (text) => momentAt(serialTime(numberOf(text), text), offset), relative: false, assumption };
  }
  if (unit && isEpoch(unit))
    return { read: (text) => momentAt(numberOf(text) * EPOCH_MILLISECONDS[unit], 0), relative: false };

  const start = options.start ?? statedStart(file, header.above, local, options);
  const assumption =
    start === undefined || options.start !== undefined
      ? undefined
      : `counted time from ${isoTime(start)}, as stated above the header; --start overrules`;
  const since = (elapsed: number): Moment | undefined => momentAt((start ?? 0) + Math.round(elapsed), 0);
  if (unit) return { read: (text) => since(numberOf(text) * MILLISECONDS[unit]), relative: true, start, assumption };

  const clockOf = (text: string): number => parseDuration(text) ?? Number.NaN;
  const isElapsed = /elapsed|duration|rel/i.test(label.name) || clockOf(cellAt(header.sample[0], column)) === 0;
  const midnight = start === undefined || isElapsed ? undefined : Math.floor(local.wallOf(start) / DAY) * DAY;
  const read = (text: string): Moment | undefined =>
    midnight === undefined ? since(clockOf(text)) : momentAt(midnight + clockOf(text), offset);
  return { read, relative: true, start, wrapsAtMidnight: true, assumption };
}

/** Without an order, only dates that begin with the full year are read. */
function dateReader(order: DateOrder | undefined, usualOffset?: number): TimeScale["read"] {
  let date = "";
  let midnight: number | undefined;
  return (text) => {
    const timestamp = splitTimestamp(text);
    if (!timestamp) return undefined;
    if (timestamp.date !== date) {
      date = timestamp.date;
      midnight = order || /^\d{4}/.test(date) ? parseDate(date, order ?? "ymd") : undefined;
    }
    return midnight === undefined
      ? undefined
      : { time: midnight + timestamp.clock, offset: timestamp.offset ?? usualOffset };
  };
}

function momentAt(time: number, offset?: number): Moment | undefined {
  return Math.abs(time) < Date.UTC(9999, 0) ? { time: Math.round(time), offset } : undefined;
}

function isEpoch(unit: TimeUnit): unit is keyof typeof EPOCH_MILLISECONDS {
  return unit in EPOCH_MILLISECONDS;
}

/** A serial has few decimals for its purpose, so it stands for the whole minute or second that rounds to it. */
function serialTime(days: number, text: string): number {
  const time = SERIAL_ZERO + days * DAY;
  const decimals = /[.,](\d+)$/.exec(text)?.[1].length ?? 12;
  const tolerance = (DAY / 2) * 10 ** -decimals + 1;
  return (
    [MINUTE, SECOND]
      .map((step) => Math.round(time / step) * step)
      .find((round) => Math.abs(round - time) <= tolerance) ?? time
  );
}

function guessUnit(file: string, { labels, time, sample }: Header, numberOf: (text: string) => number): TimeUnit {
  const label = labels[time.column];
  const named = timeUnitOf(label);
  // Only the first rows count, so that the top of a file reads as the whole does.
  const values = sample
    .slice(0, 5)
    .map((row) => numberOf(cellAt(row, time.column)))
    .filter(Number.isFinite);
  const typical = values.toSorted((a, b) => a - b)[values.length >> 1];
  const isPlausible = (instant: number): boolean => instant >= EARLIEST && instant < LATEST;
  for (const [unit, size] of Object.entries(EPOCH_MILLISECONDS))
    if (isPlausible(typical * size) && (!named || unit === `epoch-${named}`)) return unit as TimeUnit;
  const isSerial = isPlausible(SERIAL_ZERO + typical * DAY);
  if (named && !(named === "d" && isSerial)) return named;
  if (isSerial && (named || /dat/i.test(label.name) || !values.every(Number.isInteger))) return "serial";
  const cause = `the unit of the time ${quoted(cellAt(sample[0], time.column))} in column ${quoted(label.text)} is not stated`;
  throw faultAt(
    file,
    sample[0].line,
    `${cause}. Give --time-unit s, min, h or d for time since the start, or serial for spreadsheet dates.`,
  );
}

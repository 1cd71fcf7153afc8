import { Info } from "luxon";
import { DAY, HOUR, MINUTE, SECOND } from "../../plant/time.ts";
import type { DateOrder } from "./options.ts";

/** Day 0 of spreadsheets. */
export const SERIAL_ZERO = Date.UTC(1899, 11, 30);

/** A date with an optional time of day. The date stays text until the order of its parts is known. */
export interface Timestamp {
  date: string;
  /** Milliseconds since midnight. */
  clock: number;
  /** Milliseconds ahead of UTC, where the text states it. */
  offset?: number;
}

const LONGEST = 64;
const ISO = /^\d{4}-\d\d-\d\d[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\dZ?$/;
const DATE_FORMS = [
  String.raw`\d{1,4}[-/.] ?\d{1,2}[-/.] ?(?:\d{4}|\d{1,2})`,
  String.raw`\d{1,4}[-/. ]{0,2}\p{L}{3,10}[-/., ]{0,2}(?:\d{4}|\d{1,2})`,
  String.raw`\p{L}{3,10}[-/. ]{1,2}\d{1,2}[-/, ]{1,2}(?:\d{4}|\d\d)`,
].join("|");
const WEEKDAY = "(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ";
const DATED = new RegExp(String.raw`^'?(?:${WEEKDAY})?(${DATE_FORMS})(?:(?:T|,?\s+|[-_:])(\d.*))?$`, "iu");
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:[T _-]?(\d\d):?(\d\d):?(\d\d(?:\.\d+)?)?(\s?[-+A-Z].*)?)?$/;
const CLOCK = /^(\d{1,2})(?:[:.h]([0-5]\d)(?:[:.]([0-5]\d)(?:[.,:](\d+))?)?)?\s*(?:([ap])\.? ?m\b\.?)?\s*(.*)$/i;
const DURATION = /^(\d{1,5}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?$/;
const OFFSET = /^(?:UTC|GMT)?\s?([-+−])(0?\d|1[0-4])(?::?([0-5]\d))?$/i;

const ZONE_HOURS = new Map(
  Object.entries({ Z: 0, UTC: 0, GMT: 0, CET: 1, CEST: 2, EET: 2, EEST: 3 }).concat(
    Object.entries({ EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 }),
  ),
);

export function splitTimestamp(text: string): Timestamp | undefined {
  if (ISO.test(text)) {
    const clock = twoDigits(text, 11) * HOUR + twoDigits(text, 14) * MINUTE + twoDigits(text, 17) * SECOND;
    return { date: text.slice(0, 10), clock, offset: text.length > 19 ? 0 : undefined };
  }
  if (text.length > LONGEST) return undefined;
  const dated = DATED.exec(text.replace(COMPACT, spellOut));
  if (!dated) return undefined;
  const time = dated[2] === undefined ? { clock: 0 } : parseClock(dated[2]);
  return time && { date: dated[1], clock: time.clock, offset: time.offset };
}

function twoDigits(text: string, at: number): number {
  return (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;
}

function spellOut(_: string, ...[year, month, day, hour, minute, second, zone]: (string | undefined)[]): string {
  return `${year}-${month}-${day}T${hour ?? "00"}:${minute ?? "00"}:${second ?? "00"}${zone ?? ""}`;
}

export function parseClock(text: string): Omit<Timestamp, "date"> | undefined {
  const [, hours, minutes, seconds, fraction, half, zone] = CLOCK.exec(text) ?? [];
  if (hours === undefined || (half ? Number(hours) > 12 : minutes === undefined)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours);
  const clock =
    hour * HOUR + Number(minutes ?? 0) * MINUTE + Math.round(Number(`${seconds ?? 0}.${fraction ?? 0}`) * SECOND);
  if (clock > DAY) return undefined;
  if (zone === "") return { clock };
  const offset = parseOffset(zone);
  return offset === undefined ? undefined : { clock, offset };
}

export function parseOffset(text: string): number | undefined {
  const named = ZONE_HOURS.get(text.toUpperCase());
  if (named !== undefined) return named * HOUR;
  const [, sign, hours, minutes] = OFFSET.exec(text) ?? [];
  return sign === undefined
    ? undefined
    : (sign === "+" ? 1 : -1) * (Number(hours) * HOUR + Number(minutes ?? 0) * MINUTE);
}

/** Reads `h:mm` or `h:mm:ss`, where the hours may pass 24, or a time of day. */
export function parseDuration(text: string): number | undefined {
  const [, hours, minutes, seconds = "0"] = DURATION.exec(text) ?? [];
  if (hours === undefined) return text.includes(":") ? parseClock(text)?.clock : undefined;
  return Number(hours) * HOUR + Number(minutes) * MINUTE + Math.round(Number(seconds.replace(",", ".")) * SECOND);
}

/** The start of a day on a clock without zone. `order` counts only where the date itself leaves it open. */
export function parseDate(date: string, order: DateOrder): number | undefined {
  const parts = date.match(/\d+|\p{L}+/gu) ?? [];
  const named = parts.findIndex((part) => /\D/.test(part));
  const layout = parts[0]?.length === 4 && named !== 0 ? "ymd" : orderOf(parts, named, order);
  const [year, month, day] = [..."ymd"].map((letter) => parts[layout.indexOf(letter)]);
  if ((year.length !== 2 && year.length !== 4) || day.length > 2) return undefined;
  const fullYear = year.length === 4 ? Number(year) : Number(year) + (Number(year) < 70 ? 2000 : 1900);
  const monthIndex = named < 0 ? Number(month) - 1 : monthNamed(month);
  const start = new Date(Date.UTC(fullYear, monthIndex, Number(day)));
  return fullYear >= 1000 && start.getUTCMonth() === monthIndex ? start.getTime() : undefined;
}

function orderOf(parts: string[], named: number, order: DateOrder): DateOrder {
  if (named === 0) return "mdy";
  return named === 1 && (order === "mdy" || parts[2].length === 4) ? "dmy" : order;
}

let monthsByName: Map<string, number> | undefined;

function monthNamed(name: string): number {
  monthsByName ??= new Map([
    ["mrz", 2],
    ...["it", "es", "fr", "nl", "de", "en"].flatMap((locale) =>
      (["long", "short"] as const).flatMap((length) =>
        Info.months(length, { locale }).map((month, i): [string, number] => [month.toLowerCase().replace(".", ""), i]),
      ),
    ),
  ]);
  return monthsByName.get(name.toLowerCase()) ?? Number.NaN;
}

export function isTimestamp(text: string): boolean {
  const date = splitTimestamp(text)?.date;
  return date !== undefined && (["dmy", "mdy", "ymd"] as const).some((order) => parseDate(date, order) !== undefined);
}

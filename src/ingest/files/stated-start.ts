import { InputError, quoted } from "../../plant/input-error.ts";
import { DateOrderEvidence } from "./date-order.ts";
import type { LocalTime } from "./local-time.ts";
import type { ReadOptions } from "./options.ts";
import { faultAt, isFilled, type Row } from "./table.ts";
import { isTimestamp, parseClock, parseDate, splitTimestamp, type Timestamp } from "./timestamps.ts";

const START_KEY = /^[#\s]*(start(?:ed)?(?:[ _]?(?:date|time|at))?|date|time)\s*[:=]?\s*(\w.*)$/i;

/** A start above the header, as in `Start: 2026-03-02 08:00`, or on the two lines `Date` and `Time`. */
export function statedStart(file: string, above: Row[], local: LocalTime, options: ReadOptions): number | undefined {
  let stated: { timestamp: Timestamp; line: number } | undefined;
  let namedStart = false;
  // The last one counts: LabVIEW gives the time of the file first, and then that of its first sample.
  for (const { cells, line } of above) {
    const [first, second = ""] = cells.filter(isFilled).map((cell) => cell.trim().slice(0, 100));
    const [, key, text] = START_KEY.exec(/\d/.test(first) ? first : `${first} ${second}`) ?? [];
    if (key === undefined || (namedStart && !/^start/i.test(key))) continue;
    namedStart = /^start/i.test(key);
    const timestamp = isTimestamp(text) ? splitTimestamp(text) : undefined;
    const clock = parseClock(text);
    if (timestamp) stated = { timestamp, line };
    else if (stated && clock) Object.assign(stated.timestamp, clock);
  }
  if (!stated) return undefined;

  const { timestamp, line } = stated;
  const evidence = new DateOrderEvidence(file);
  evidence.see(timestamp, line);
  const midnight = parseDate(timestamp.date, options.dateOrder ?? evidence.conclude().order);
  const start = midnight === undefined ? undefined : instantOf(midnight, timestamp, local);
  if (start === undefined) throw faultAt(file, line, "the start stated here is not a possible time. Give --start.");
  return start;
}

/** Reads the value of `--start`, which begins with the year. */
export function parseStart(text: string, local: LocalTime): number {
  const timestamp = /^\d{4}/.test(text.trim()) ? splitTimestamp(text.trim()) : undefined;
  const midnight = timestamp && parseDate(timestamp.date, "ymd");
  const start = timestamp && midnight !== undefined ? instantOf(midnight, timestamp, local) : undefined;
  if (start === undefined)
    throw new InputError(
      `--start ${quoted(text)} is not a possible time. Write it with the year first, like 2026-03-02T08:00.`,
    );
  return start;
}

function instantOf(midnight: number, { clock, offset }: Timestamp, local: LocalTime): number | undefined {
  return offset === undefined ? local.instantsOf(midnight + clock)[0] : midnight + clock - offset;
}

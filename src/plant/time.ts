import { DateTime } from "luxon";

// Instants are milliseconds since 1970 in UTC. The process models count in days.
export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** As operators read it: on the plant's clock, to the minute. */
export function localTime(time: number, zone: string): string {
  return DateTime.fromMillis(time, { zone }).toFormat("yyyy-MM-dd HH:mm");
}

export function isoTime(time: number): string {
  return new Date(time).toISOString().replace(".000Z", "Z");
}

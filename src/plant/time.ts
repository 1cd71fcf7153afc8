// Instants are milliseconds since 1970 in UTC. The process models count in days.
export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export function isoTime(time: number): string {
  return new Date(time).toISOString().replace(".000Z", "Z");
}

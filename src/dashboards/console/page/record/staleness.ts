import { HOUR, MINUTE, SECOND } from "../../../../plant/time.ts";
import type { Scene } from "../scene.ts";

const LONGEST_SILENCE = 30 * MINUTE;
/** Readings that are sent from a backlog, or sped up, are old and yet flowing. */
const PAUSE = MINUTE;
const LONGEST_LAG = 3 * HOUR;

/** Why what is shown may no longer hold, if so. */
export function staleness({ plant, record, time, now }: Scene, wallTime: number): string | undefined {
  if (record.readings.size === 0) return undefined;
  const heard = Math.max(...[...record.readings.values()].map((reading) => Math.min(reading.time, now)));
  // Sensors that report only when something happens may be quiet for any time.
  const paces = plant.sensors.flatMap(({ every }) => (typeof every === "string" ? [] : (every ?? 0) * SECOND));
  const patience = Math.max(LONGEST_SILENCE, 2 * Math.min(...paces));
  // While no readings come, plant time goes on with the wall's.
  if (now - heard > PAUSE && Math.max(wallTime, now) - heard > patience)
    return `No reading has come since ${time.full(heard)}.`;
  const { reached = heard, status } = record;
  if (status?.state === "tracking" && heard - reached > LONGEST_LAG)
    return `The twin is behind the readings, at ${time.full(reached)}.`;
  return undefined;
}

import { DAY, HOUR } from "../../../src/plant/time.ts";
import type { Incident, Period } from "../../../src/simulator/incidents.ts";
import { built } from "../built.ts";
import type { Draw } from "./draw.ts";

const { overload, probeOffset, rain, stuckProbe, toxic, weakBlower } = await built("simulator/incidents");

/** An incident, with what the scorer is told of it. */
export interface Happening {
  kind: string;
  incident: Incident;
  dueMinutes?: number;
}

export type Mishap = (draw: Draw, period: Period) => Happening;

export const overloadOf =
  (dial: string): Mishap =>
  (draw, period) => ({ kind: "overload", incident: overload(period, draw.between(1.3, 1.8), dial) });

export const blowerLoss: Mishap = (draw, period) => ({
  kind: "blower",
  incident: weakBlower(period, draw.between(0.3, 0.5)),
});

export const stuck =
  (sensor: string): Mishap =>
  (_, period) => ({ kind: "stuck", incident: stuckProbe(period, sensor) });

export const offset =
  (sensor: string): Mishap =>
  (draw, period) => ({ kind: "offset", incident: probeOffset(period, sensor, draw.between(2, 5)) });

export const rainOn =
  (flow: string, diluted: string[]): Mishap =>
  (draw, period) => ({ kind: "rain", incident: rain(period, draw.between(1.6, 2.4), flow, diluted) });

/** A healthy day, then each mishap on a day of its own, then a poisoning on the day after the last. */
export function weekOf(draw: Draw, mishaps: Mishap[]): Happening[] {
  const on = (day: number, latest: number, hours: [number, number]): Period => ({
    at: day * DAY + draw.whole(2, latest) * HOUR,
    lasts: draw.whole(...hours) * HOUR,
  });
  const harmless = mishaps.map((mishap, i) => mishap(draw, on(i + 1, 14, [4, 8])));
  const incident = toxic(on(mishaps.length + 1, 23, [8, 20]), draw.between(0.4, 0.95));
  return [...harmless, { kind: "toxic", incident, dueMinutes: 120 }];
}

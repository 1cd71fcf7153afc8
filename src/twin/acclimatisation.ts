import { type Approach, type Point, plausibleApproaches } from "../estimator/plateau.ts";
import type { EstimateEvent } from "../plant/events.ts";
import { DAY, isoTime } from "../plant/time.ts";
import type { Reactor } from "./reactor/reactor.ts";
import type { Tracked } from "./reactor/tracker.ts";

/** Carvalho et al. (2004) call a sludge acclimatised when each parameter is within 10 % of its plateau. */
const NEAR = 0.1;
/** The factor by which a parameter must fall back to count as a new start. */
export const SETBACK = 2;
const FEWEST_DAYS = 7;
const MOST_DAYS = 120;
const FURTHEST = 365;

/** By parameter: one estimate a day since the last setback. */
export type AcclimatisationState = Record<string, Point[]>;

type Range = [value: number, low: number, high: number];

/** Once a day: how far acclimatisation has come, and how many days it still needs. The slowest parameter decides. */
export function acclimatisationEvents(
  reactor: Reactor,
  state: AcclimatisationState,
  { end, estimate, status }: Tracked,
): EstimateEvent[] {
  const moving = reactor.reported.flatMap(({ name, row }) => {
    const direction = reactor.model.process.acclimatises?.[name];
    return direction && estimate ? { name, direction, ...estimate.outputs[row] } : [];
  });
  const day = end / DAY;
  if (moving.length === 0 || status.state !== "tracking" || day - (state[moving[0].name]?.at(-1)?.day ?? 0) < 0.999)
    return [];

  const setBack = moving.some(({ name, direction, value }) =>
    state[name]?.slice(-3).some((then) => (direction === "up" ? then.value / value : value / then.value) > SETBACK),
  );
  for (const { name, value, deviation } of moving)
    state[name] = [...(setBack ? [] : (state[name] ?? [])), { day, value, deviation }].slice(-MOST_DAYS);

  const outlooks = moving.map(({ name, direction }) => outlookOf(state[name], direction === "down"));
  const slowest = (pick: "progress" | "days", worst: (...values: number[]) => number): Range =>
    [0, 1, 2].map((i) => Number(worst(...outlooks.map((outlook) => outlook[pick][i])).toFixed(1))) as Range;
  const [progress, days] = [slowest("progress", Math.min), slowest("days", Math.max)];
  const event = (parameter: string, unit: string, [value, low, high]: Range, identifiable: boolean): EstimateEvent => ({
    type: "estimate",
    time: isoTime(end),
    parameter,
    value,
    low,
    high,
    unit,
    identifiable,
  });
  return [
    event("acclimatisation", "%", progress, progress[2] - progress[1] < 50),
    event("days_until_acclimatised", "d", days, days[2] < FURTHEST / 2 && days[2] - days[1] <= Math.max(7, days[0])),
  ];
}

/** K_S1 falls along a logistic curve (the paper's eq. 11), and K_I rises by first order (eq. 13). */
function outlookOf(points: Point[], sigmoid: boolean): { progress: Range; days: Range } {
  const curves = points.length < FEWEST_DAYS ? [] : plausibleApproaches(points, sigmoid);
  if (curves.length === 0) return { progress: [0, 0, 100], days: [FURTHEST, 0, FURTHEST] };
  const [first, today] = [points[0].day, points[points.length - 1].day];
  const near = ({ at, plateau }: Approach, day: number): boolean => Math.abs(at(day) - plateau) <= NEAR * plateau;
  const over = (measure: (curve: Approach) => number): Range => {
    const values = curves.map(measure);
    return [values[0], Math.min(...values), Math.max(...values)];
  };
  return {
    progress: over((curve) =>
      near(curve, first) ? 100 : (100 * (curve.at(today) - curve.at(first))) / (curve.plateau - curve.at(first)),
    ),
    days: over((curve) => {
      let days = 0;
      while (days < FURTHEST && !near(curve, today + days)) days++;
      return days;
    }),
  };
}

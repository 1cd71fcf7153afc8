import { mean } from "../../estimator/fit/statistics.ts";
import { MINUTE, SECOND } from "../../plant/time.ts";

export interface Point {
  time: number;
  /** In mg/l. */
  oxygen: number;
  /** The running total of the titrator, in meq/l, where there is one. */
  protons: number;
}

/** The readings after one injection, and the oxygen just before it. */
export interface Recorded {
  injected: number;
  before: number;
  points: Point[];
}

/** A respirogram without spikes, averaged over equal stretches. Times are in minutes since the injection. */
export interface Curve {
  before: number;
  minutes: number[];
  oxygen: number[];
  protons: number[];
}

/** The paper's three figures, in mg/l and minutes. */
export interface Peak {
  slope: number;
  height: number;
  area: number;
}

/** Short beside the probe's lag and the start-up together, so that the mean of a stretch lies on the curve. */
export const STRETCH = 20 * SECOND;

export function curveOf({ injected, before, points }: Recorded, noise: number): Curve {
  const stretches = new Map<number, Point[]>();
  for (const point of withoutSpikes(points, noise)) {
    const index = Math.ceil((point.time - injected) / STRETCH);
    stretches.set(index, [...(stretches.get(index) ?? []), point]);
  }
  const means = (of: (point: Point) => number): number[] => [...stretches.values()].map((each) => mean(each.map(of)));
  return {
    before,
    minutes: means(({ time }) => (time - injected) / MINUTE),
    oxygen: means(({ oxygen }) => oxygen),
    protons: means(({ protons }) => protons - points[0].protons),
  };
}

/** A spike stands out from both its neighbours, and by more than the curve moves around them. */
function withoutSpikes(points: Point[], noise: number): Point[] {
  const at = (i: number): number => points[Math.max(0, Math.min(points.length - 1, i))].oxygen;
  return points.filter(({ oxygen }, i) => {
    if (i === 0 || i === points.length - 1) return true;
    const bend = Math.abs(at(i - 2) + at(i + 2) - at(i - 1) - at(i + 1)) / 2;
    const away = Math.abs(oxygen - (at(i - 1) + at(i + 1)) / 2);
    return away < 6 * noise + 0.75 * bend;
  });
}

/** Measured down from `baseline`. */
export function peakOf({ minutes, oxygen, before }: Curve, baseline: number): Peak {
  const [times, values] = [
    [0, ...minutes],
    [before, ...oxygen],
  ];
  const peak = { slope: 0, height: 0, area: 0 };
  for (let i = 1; i < times.length; i++) {
    const back = Math.max(0, i - 2);
    if (times[i] - times[back] > 0.2)
      peak.slope = Math.max(peak.slope, (values[back] - values[i]) / (times[i] - times[back]));
    peak.height = Math.max(peak.height, baseline - values[i]);
    peak.area += (baseline - (values[i] + values[i - 1]) / 2) * (times[i] - times[i - 1]);
  }
  return peak;
}

/** A rough kLa, in 1/min: how fast the curve goes from 40 % of its depth to 15 %. Uptake that goes on makes it too low. */
export function roughTransfer({ minutes, oxygen, before }: Curve): number | undefined {
  const lowest = oxygen.indexOf(Math.min(...oxygen));
  const [deep, shallow] = [0.4, 0.15].map(
    (share) =>
      minutes[oxygen.findIndex((value, i) => i > lowest && before - value < share * (before - oxygen[lowest]))],
  );
  return shallow > deep ? Math.log(0.4 / 0.15) / (shallow - deep) : undefined;
}

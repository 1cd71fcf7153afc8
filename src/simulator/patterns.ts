import { DAY, HOUR } from "../plant/time.ts";

/** An input in its sensor's unit, by the milliseconds since the start. The start counts as midnight. */
export type Pattern = (elapsed: number) => number;

const within = (elapsed: number, period: number): number => ((elapsed % period) + period) % period;

/** Sewage: low before dawn, a peak in the morning and a shoulder in the evening. `swing` is a share of the mean. */
export function daily(mean: number, swing: number, peakAt = 11 * HOUR): Pattern {
  return (elapsed) => {
    const angle = (2 * Math.PI * (elapsed - peakAt)) / DAY;
    return mean * (1 + swing * (0.8 * Math.cos(angle - 0.9) + 0.4 * Math.cos(2 * angle + 0.5)));
  };
}

export function onOff(on: number, off: number): Pattern {
  return (elapsed) => Number(within(elapsed, on + off) < on);
}

/** One dose a day, taken from the list in turn. */
export function dailyFeeds(...doses: number[]): Pattern {
  return (elapsed) => doses[within(Math.floor(elapsed / DAY), doses.length)];
}

import type { Sensor } from "../plant/sensor.ts";
import { MINUTE } from "../plant/time.ts";
import { asShown } from "./incidents.ts";
import { autocorrelated, normalStream } from "./noise.ts";
import type { Scenario } from "./scenario.ts";

/** Gives what a sensor sends for a true value, or undefined when it sends nothing. */
export type Instrument = (truth: number, elapsed: number) => number | undefined;

/** The noise of two readings this far apart has a correlation of 1/e, up to the limit below. */
const NOISE_MEMORY = 7 * MINUTE;
const MOST_CORRELATION = 0.6;

export const intervalOf = (scenario: Scenario, sensor: string): number => scenario.slower?.[sensor] ?? scenario.every;

export function instrumentFor({ name, noise, range }: Sensor, scenario: Scenario, seed: number): Instrument {
  const interval = intervalOf(scenario, name);
  const correlation = Math.min(Math.exp(-interval / NOISE_MEMORY), MOST_CORRELATION);
  const draw = autocorrelated(normalStream(seed, name), correlation);
  const [low, high] = range ?? [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
  let lastSent: number | undefined;

  return (truth, elapsed) => {
    if (elapsed % interval !== 0) return undefined;
    const noisy = truth + draw() * (noise ? noise.absolute + noise.relative * Math.abs(truth) : 0);
    const shown = asShown(scenario.incidents, name, elapsed, noisy, lastSent);
    if (shown === undefined) return undefined;
    lastSent = Number(Math.min(Math.max(shown, low), high).toPrecision(5));
    return lastSent;
  };
}

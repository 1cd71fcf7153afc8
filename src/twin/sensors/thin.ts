import { MINUTE } from "../../plant/time.ts";
import type { Sample } from "./watch.ts";

/** One sensor's samples, averaged by the minute. A plant is no faster than that, and each sample costs a solver step. */
export function byTheMinute(samples: Sample[]): Sample[] {
  const minutes = new Map<number, Sample[]>();
  for (const sample of samples) {
    const minute = Math.ceil(sample.time / MINUTE);
    minutes
      .set(minute, minutes.get(minute) ?? [])
      .get(minute)
      ?.push(sample);
  }
  return [...minutes.values()].map((group) => {
    const mean = (of: (sample: Sample) => number): number =>
      group.reduce((sum, sample) => sum + of(sample), 0) / group.length;
    const [{ sensor, time: first }] = group;
    const time = first + Math.round(mean((sample) => sample.time - first));
    return { sensor, time, value: mean(({ value }) => value), atLeast: group.some(({ atLeast }) => atLeast) };
  });
}

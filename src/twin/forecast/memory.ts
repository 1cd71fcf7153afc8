import { countUpTo, forgetBefore, insert, lineAt, type Series } from "../../model/series.ts";
import { DAY, HOUR } from "../../plant/time.ts";
import { STEP } from "../align.ts";
import type { Sample } from "../sensors/watch.ts";

const MOST_FEATURES = 72;
const MOST_LAGS = 6;

/** The last hours of every sensor. */
export class RecentReadings {
  private readonly sensors: string[];
  private readonly series: Record<string, Series>;

  constructor(sensors: string[], series: Record<string, Series>) {
    this.sensors = sensors.slice(0, MOST_FEATURES);
    this.series = series;
  }

  add(samples: Sample[], now: number): void {
    for (const { sensor, time, value } of samples) {
      this.series[sensor] ??= { times: [], values: [] };
      insert(this.series[sensor], time, value);
    }
    for (const series of Object.values(this.series)) forgetBefore(series, now - 2 * HOUR);
  }

  /** Undefined where no reading is near enough to say. */
  at(sensor: string, time: number): number | undefined {
    const series = this.series[sensor];
    const next = series ? countUpTo(series.times, time) : 0;
    const near = series?.times.slice(Math.max(next - 1, 0), next + 1).some((read) => Math.abs(read - time) <= STEP / 2);
    return near ? lineAt(series, time, false)[0] : undefined;
  }

  /** What the regressions see: each sensor now, its recent changes, and the time of day. */
  features(now: number): number[] {
    const lags = Math.min(MOST_LAGS, Math.floor(MOST_FEATURES / this.sensors.length));
    const ofSensors = this.sensors.flatMap((sensor) => {
      const series = this.series[sensor];
      const past = Array.from({ length: lags }, (_, lag) => (series ? lineAt(series, now - lag * STEP, false)[0] : 0));
      return past.map((value, lag) => (lag === 0 ? value : past[0] - value));
    });
    const angle = (2 * Math.PI * now) / DAY;
    return [...ofSensors, ...[1, 2].flatMap((harmonic) => [Math.sin(harmonic * angle), Math.cos(harmonic * angle)])];
  }
}

import type { Reading } from "../../plant/reading.ts";
import type { Sensor } from "../../plant/sensor.ts";
import { isoTime, SECOND } from "../../plant/time.ts";
import { isOutOfRange } from "../sensors/range.ts";

/** A pause of more than this many usual intervals is a gap. */
const GAP = 5;

export interface Spell {
  from: string;
  seconds: number;
}

/** Values are in the sensor's unit. Readings that are marked as bad or out of range count in nothing else. */
export interface SensorSummary {
  sensor: string;
  unit: string;
  readings: number;
  markedBad: number;
  outOfRange: number;
  from: string;
  to: string;
  min: number;
  /** Over time, leaving out gaps, so that a sensor that reports on change is not misjudged. */
  mean: number;
  max: number;
  /** The median. A lone reading has none. */
  everySeconds?: number;
  gaps: number;
  longestGap?: Spell;
  longestFlat: Spell & { value: number; readings: number };
}

/** Sums up one sensor's readings, in time order, in memory that does not grow with them. */
export class SensorTally {
  private readonly sensor: Sensor;
  private readonly counts = { readings: 0, markedBad: 0, outOfRange: 0, min: Infinity, max: -Infinity };
  /** By length, to three digits: how many there were, and the sum of the values that opened them. */
  private readonly intervals = new Map<number, { count: number; sum: number }>();
  private first?: Reading;
  private last?: Reading;
  private pause = { from: 0, length: 0 };
  private flat = { from: 0, length: 0, value: Number.NaN, readings: 0 };
  private longestFlat = this.flat;

  constructor(sensor: Sensor) {
    this.sensor = sensor;
  }

  add(reading: Reading): void {
    const { counts, last } = this;
    const { time, value } = reading;
    if (reading.quality === "bad") {
      counts.markedBad++;
      return;
    }
    if (isOutOfRange(this.sensor, value)) {
      counts.outOfRange++;
      return;
    }
    counts.readings++;
    counts.min = Math.min(counts.min, value);
    counts.max = Math.max(counts.max, value);
    if (last && time > last.time) this.addInterval(last, time - last.time);
    if (value !== this.flat.value) this.flat = { from: time, length: 0, value, readings: 0 };
    this.flat.length = time - this.flat.from;
    this.flat.readings++;
    if (!last || this.flat.length > this.longestFlat.length) this.longestFlat = this.flat;
    this.first ??= reading;
    this.last = reading;
  }

  get outOfRange(): number {
    return this.counts.outOfRange;
  }

  /** None without a usable reading. */
  summary(): SensorSummary | undefined {
    const { first, last, sensor, longestFlat } = this;
    if (!first || !last) return undefined;
    const intervals = [...this.intervals].sort(([a], [b]) => a - b);
    let toMedian = intervals.reduce((sum, [, { count }]) => sum + count, 0) / 2;
    const usual = intervals.find(([, { count }]) => {
      toMedian -= count;
      return toMedian <= 0;
    })?.[0];
    let [gaps, covered, area] = [0, 0, 0];
    for (const [length, { count, sum }] of intervals) {
      if (sensor.every !== "irregular" && !sensor.onChange && length > GAP * (usual ?? length)) gaps += count;
      else [covered, area] = [covered + count * length, area + sum * length];
    }
    return {
      sensor: sensor.name,
      unit: sensor.unit.text,
      ...this.counts,
      mean: covered > 0 ? area / covered : last.value,
      from: isoTime(first.time),
      to: isoTime(last.time),
      everySeconds: usual && usual / SECOND,
      gaps,
      longestGap: gaps > 0 ? spell(this.pause) : undefined,
      longestFlat: { ...spell(longestFlat), value: longestFlat.value, readings: longestFlat.readings },
    };
  }

  private addInterval({ time, value }: Reading, length: number): void {
    const rounded = Number(length.toPrecision(3));
    const { count, sum } = this.intervals.get(rounded) ?? { count: 0, sum: 0 };
    this.intervals.set(rounded, { count: count + 1, sum: sum + value });
    if (length > this.pause.length) this.pause = { from: time, length };
  }
}

function spell({ from, length }: { from: number; length: number }): Spell {
  return { from: isoTime(from), seconds: length / SECOND };
}

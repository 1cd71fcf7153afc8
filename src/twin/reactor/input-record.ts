import type { Flowsheet } from "../../model/flowsheet/flowsheet.ts";
import type { Programme } from "../../model/programme.ts";
import {
  between,
  constantSeries,
  countUpTo,
  forgetAfter,
  forgetBefore,
  insert,
  type Series,
} from "../../model/series.ts";
import { inputSensors, typicalOf } from "../../model/simulate.ts";
import type { Sample } from "../sensors/watch.ts";
import { continueDaily, continueSwitching } from "./rhythm.ts";

export interface InputState {
  origin: number;
  series: Record<string, Series>;
  /** By sensor: the time after which its series is a guess. */
  guessed: Record<string, number>;
}

export const newInputState = (origin: number): InputState => ({ origin, series: {}, guessed: {} });

/** The recent past of the sensors that drive the model. */
export class InputRecord {
  readonly sensors: string[];
  private readonly flowsheet: Flowsheet;
  private readonly state: InputState;

  constructor(flowsheet: Flowsheet, state: InputState) {
    this.flowsheet = flowsheet;
    this.state = state;
    this.sensors = inputSensors(flowsheet);
  }

  /** Gives the time after which the input is no longer what it was taken to be, or infinity for another sensor. */
  add({ sensor, time, value }: Sample): number {
    if (!this.sensors.includes(sensor)) return Number.POSITIVE_INFINITY;
    this.state.series[sensor] ??= { times: [], values: [] };
    const series = this.state.series[sensor];
    if (time > this.state.guessed[sensor]) {
      forgetAfter(series, time);
      delete this.state.guessed[sensor];
    }
    const before = series.times[countUpTo(series.times, time - 1) - 1] ?? Number.NEGATIVE_INFINITY;
    insert(series, time, value);
    return this.isInterpolated(sensor) || series.times[0] === time ? before : time - 1;
  }

  /**
   * Stands in for an input that was lost at `since`: a switch keeps its rhythm, and a smooth input goes as it did the day
   * before. Gives what `add` does.
   */
  guess(sensor: string, since: number, until: number): number {
    const { guessed } = this.state;
    const series = this.state.series[sensor];
    const isSwitch = this.flowsheet.model.plant.tanks.some(({ aeration }) => aeration?.switch === sensor);
    if (!(series?.times[0] <= since) || !(isSwitch || this.isInterpolated(sensor))) return Number.POSITIVE_INFINITY;
    if (guessed[sensor] === undefined) forgetAfter(series, since);
    guessed[sensor] ??= since;
    const from = series.times[series.times.length - 1];
    const { times, values } = between((isSwitch ? continueSwitching : continueDaily)(series, from, until), from, until);
    for (const [i, time] of times.entries()) insert(series, time, values[i]);
    return isSwitch ? (times[0] ?? Number.POSITIVE_INFINITY) - 1 : from;
  }

  /** The inputs that have neither a reading nor a typical value. */
  missing(): string[] {
    return this.sensors.filter(
      (name) => !this.state.series[name] && typicalOf(this.flowsheet.model, name) === undefined,
    );
  }

  programme(): Programme {
    const { origin, series } = this.state;
    const starter = this.flowsheet.model.plant.cycle?.startsOn;
    return {
      origin,
      series: (name) => series[name] ?? constantSeries(typicalOf(this.flowsheet.model, name) ?? 0),
      cycleStarts: starter === undefined ? undefined : (series[starter]?.times ?? []),
    };
  }

  /** The mean over time of an input in (from, to], each reading standing until the next. */
  mean(name: string, from: number, to: number): number {
    const series = this.programme().series(name);
    const { times, values } = between(series, from, to);
    const opening = series.values[Math.max(countUpTo(series.times, from) - 1, 0)];
    if (to <= from) return opening;
    const area = values.reduce((sum, value, i) => sum + value * ((times[i + 1] ?? to) - times[i]), 0);
    return (area + opening * ((times[0] ?? to) - from)) / (to - from);
  }

  forgetBefore(time: number): void {
    for (const series of Object.values(this.state.series)) forgetBefore(series, time);
  }

  private isInterpolated(sensor: string): boolean {
    const { inputs } = this.flowsheet.equations;
    return inputs.some((input) => input.kind === "sensor" && input.sensor === sensor && !input.holds);
  }
}

import { CHARTED_LEAD } from "../../../../history/points.ts";
import type { AlertKind, TwinEvent } from "../../../../plant/events.ts";
import type { Reading } from "../../../../plant/reading.ts";
import { MINUTE } from "../../../../plant/time.ts";
import type { ReadingsAnswer } from "../../wire.ts";
import { Traces } from "./traces.ts";

/** An event of one type, with its time in milliseconds as `when`. */
export type Timed<Type extends TwinEvent["type"]> = Extract<TwinEvent, { type: Type }> & { when: number };

/** An alert as it fired, with its end. */
export type Alert = Timed<"alert"> & { resolvedAt?: number };

/** A page may stay open for months. */
const KEPT = { respirograms: 96, others: 2000 };

const UPSETS: AlertKind[] = ["toxicity", "aeration"];

/** What the twin has said of one plant. Each type's events come in order, and the newest may come again. */
export class PlantRecord {
  readonly traces = new Traces();
  /** Plant time. */
  now: number | undefined;
  /** How far the twin has come. */
  reached: number | undefined;
  status: Timed<"status"> | undefined;
  // The newest of each, by sensor, parameter or id.
  readonly readings = new Map<string, Reading>();
  readonly fits = new Map<string, Timed<"fit">>();
  readonly estimates = new Map<string, Timed<"estimate">>();
  readonly alerts = new Map<string, Alert>();
  readonly alarms = new Map<string, Timed<"alarm">>();
  readonly advice = new Map<string, Timed<"advice">>();
  // All of each, the oldest first.
  readonly actions = new Map<string, Timed<"action">>();
  readonly structures = new Map<string, Timed<"structure">>();
  readonly respirograms = new Map<string, Timed<"respirogram">>();
  private readonly forecasts = new Map<string, Map<number, Timed<"forecast">>>();
  /** When the twin last found the sludge or its air to have changed. */
  private upset = 0;

  add(given: TwinEvent): void {
    const when = Date.parse(given.time);
    const event = { ...given, when };
    this.now = Math.max(this.now ?? when, when);
    this.reached = Math.max(this.reached ?? when, when);
    switch (event.type) {
      case "status":
        this.status = event;
        break;
      case "fit":
        this.fits.set(event.sensor, event);
        this.traces.add("modelled", event.sensor, when, event.modelled);
        break;
      case "estimate":
        this.addEstimate(event);
        break;
      case "forecast":
        this.forecasts.set(event.sensor, (this.forecasts.get(event.sensor) ?? new Map()).set(event.minutes, event));
        if (event.minutes === CHARTED_LEAD) this.traces.add("forecast", event.sensor, when, event.value);
        break;
      case "alert": {
        const fired = this.alerts.get(event.id);
        if (event.state === "firing") keep(this.alerts, event.id, event);
        else if (fired) fired.resolvedAt = when;
        if (event.state === "firing" && UPSETS.includes(event.kind)) this.upset = when;
        break;
      }
      case "alarm":
        if (event.state === "normal") this.alarms.delete(event.id);
        else this.alarms.set(event.id, event);
        break;
      case "advice":
        keep(this.advice, event.alert, event);
        break;
      case "action":
        keep(this.actions, JSON.stringify(given), event);
        break;
      case "structure":
        keep(this.structures, event.time, event);
        break;
      case "respirogram":
        keep(this.respirograms, event.injected, event, KEPT.respirograms);
    }
  }

  addReadings({ now, readings, complete }: ReadingsAnswer): void {
    if (now !== null) this.now = Math.max(this.now ?? 0, Date.parse(now));
    if (!complete && this.readings.size > 0) this.traces.outdated = true;
    for (const reading of readings) this.addReading({ ...reading, time: Date.parse(reading.time) });
  }

  addReading(reading: Reading): void {
    const { sensor, time, value, quality } = reading;
    if (quality !== "bad") this.traces.add("reading", sensor, time, value);
    // A device whose clock runs ahead must not hide the readings that follow its repair.
    const known = this.readings.get(sensor)?.time ?? time;
    if (time >= known || known > (this.now ?? known)) this.readings.set(sensor, reading);
  }

  /** The newest forecast of each lead up to `minutes`, the nearest first. The long leads come only once an hour. */
  forecast(sensor: string, minutes: number): (Timed<"forecast"> & { due: number })[] {
    const all = [...(this.forecasts.get(sensor)?.values() ?? [])];
    // A long lead from before an upset would show the plant as recovering from it.
    const validFrom = Math.min(this.upset, Math.max(...all.map(({ when }) => when)));
    return all
      .map((each) => ({ ...each, due: each.when + each.minutes * MINUTE }))
      .filter((each) => each.minutes <= minutes && each.when >= validFrom && each.due > (this.reached ?? 0))
      .sort((a, b) => a.due - b.due);
  }

  private addEstimate(event: Timed<"estimate">): void {
    const { parameter, when, value, low, high, healthy, identifiable } = event;
    this.estimates.set(parameter, event);
    if (healthy !== undefined) this.traces.add("healthy", parameter, when, healthy);
    if (!identifiable) return;
    this.traces.add("estimate", parameter, when, value);
    this.traces.add("interval", parameter, when, low, high);
  }
}

function keep<T>(all: Map<string, T>, key: string, value: T, most = KEPT.others): void {
  all.set(key, value);
  if (all.size > most) all.delete(all.keys().next().value as string);
}

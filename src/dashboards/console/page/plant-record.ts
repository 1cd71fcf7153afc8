import type {
  AlertEvent,
  EstimateEvent,
  FitEvent,
  ForecastEvent,
  StatusEvent,
  TwinEvent,
} from "../../../plant/events.ts";
import { DAY } from "../../../plant/time.ts";

export const KEPT = 14 * DAY;

/** An event with its time in milliseconds. */
export type Timed<T> = T & { at: number };

export interface Alert extends Timed<AlertEvent> {
  resolvedAt?: number;
}

/** In minutes. */
const LONGEST_LEAD = 120;

/** What the page knows of one plant. Events may be added in any order, and more than once. */
export class PlantRecord {
  readonly estimates = new Map<string, Timed<EstimateEvent>[]>();
  readonly fits = new Map<string, Timed<FitEvent>[]>();
  status: Timed<StatusEvent> | undefined;
  now: number | undefined;
  /** When the charts' data begins. */
  earliest = Number.POSITIVE_INFINITY;
  private readonly forecasts = new Map<string, Map<number, Timed<ForecastEvent>>>();
  private readonly raised = new Map<string, Timed<AlertEvent>>();
  private readonly resolved = new Map<string, number>();

  add(event: TwinEvent): void {
    const timed = { ...event, at: Date.parse(event.time) };
    const { at } = timed;
    this.now = Math.max(this.now ?? at, at);
    if (timed.type === "estimate") this.insert(this.estimates, timed.parameter, timed);
    else if (timed.type === "fit") this.insert(this.fits, timed.sensor, timed);
    else if (timed.type === "status" && at >= (this.status?.at ?? at)) this.status = timed;
    else if (timed.type === "alert" && timed.state === "firing") this.raised.set(timed.id, timed);
    else if (timed.type === "alert") this.resolved.set(timed.id, at);
    else if (timed.type === "forecast") {
      const leads = this.forecasts.get(timed.sensor) ?? new Map<number, Timed<ForecastEvent>>();
      if (at >= (leads.get(timed.minutes)?.at ?? at)) this.forecasts.set(timed.sensor, leads.set(timed.minutes, timed));
    }
  }

  /** Open ones first, the critical ahead of the rest, and otherwise the newest first. */
  alerts(): Alert[] {
    const rank = (alert: Alert): number => (!isOpen(alert) ? 2 : alert.severity === "critical" ? 0 : 1);
    return [...this.raised.values()]
      .map((alert) => ({ ...alert, resolvedAt: this.resolved.get(alert.id) }))
      .sort((a, b) => rank(a) - rank(b) || b.at - a.at);
  }

  /** The newest forecast, nearest lead first. Longer leads come only once an hour, and would make the chart flicker. */
  forecast(sensor: string): Timed<ForecastEvent>[] {
    const leads = [...(this.forecasts.get(sensor)?.values() ?? [])];
    const newest = Math.max(...leads.map(({ at }) => at));
    return leads
      .filter(({ at, minutes }) => at === newest && minutes <= LONGEST_LEAD)
      .sort((a, b) => a.minutes - b.minutes);
  }

  private insert<T extends { at: number }>(all: Map<string, T[]>, name: string, point: T): void {
    const points = all.get(name) ?? [];
    const before = points.findLastIndex(({ at }) => at <= point.at);
    if (points[before]?.at === point.at) points[before] = point;
    else points.splice(before + 1, 0, point);
    while (points[0].at < point.at - KEPT) points.shift();
    all.set(name, points);
    this.earliest = Math.min(this.earliest, point.at);
  }
}

export const isOpen = (alert: Alert): boolean => alert.resolvedAt === undefined;

import { Counter, Gauge, type Registry } from "prom-client";
import { addGauge } from "../../ingest/gauge.ts";
import type { TwinEvent } from "../../plant/events.ts";
import { SECOND } from "../../plant/time.ts";

/** How the twins of this process are doing, for Prometheus. */
export class TwinMetrics {
  private readonly entries: Counter;
  private readonly events: Counter<"type">;
  private readonly failures: Counter<"plant">;
  private readonly up: Gauge<"plant">;
  private readonly reached: Gauge<"plant">;

  constructor(registry: Registry, countBehind: () => number) {
    const named = <Label extends string>(name: string, help: string, ...labelNames: Label[]) => ({
      name: `sludgetwin_${name}`,
      help,
      labelNames,
      registers: [registry],
    });
    this.entries = new Counter(named("twin_entries_total", "Log entries that twins have taken in."));
    this.events = new Counter(named("twin_events_total", "Events that twins have given.", "type"));
    this.failures = new Counter(
      named("twin_failures_total", "Times that a twin went back to its checkpoint.", "plant"),
    );
    this.up = new Gauge(named("twin_up", "1 for a twin that runs here, 0 from a failure to its next batch.", "plant"));
    this.reached = new Gauge(named("twin_last_event_timestamp_seconds", "Plant time of the newest event.", "plant"));
    addGauge(registry, "twins_behind", "Twins that have log entries waiting.", countBehind);
  }

  added(plant: string): void {
    this.up.set({ plant }, 1);
  }

  advanced(plant: string, entries: number, events: TwinEvent[]): void {
    this.up.set({ plant }, 1);
    this.entries.inc(entries);
    for (const { type } of events) this.events.inc({ type });
    if (events.length > 0) this.reached.set({ plant }, Date.parse(events[events.length - 1].time) / SECOND);
  }

  failed(plant: string): void {
    this.up.set({ plant }, 0);
    this.failures.inc({ plant });
  }

  removed(plant: string): void {
    this.up.remove({ plant });
    this.reached.remove({ plant });
  }
}

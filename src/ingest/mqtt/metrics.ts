import { Counter, type Registry } from "prom-client";
import { addGauge } from "../gauge.ts";
import type { Refusal } from "../refusal.ts";
import type { Arrival } from "../route.ts";

/** Counts in plain numbers, and hands them over when scraped: a labelled counter costs as much as decoding does. */
export class MqttMetrics {
  connected = false;
  waiting = 0;
  private readonly messages = { stored: 0, failed: 0 };
  private readonly readings = new Map<string, number>();
  private readonly rejections = new Map<string, number>();

  constructor(registry: Registry) {
    const counter = (name: string, help: string, label: string, counts: () => Iterable<[string, number]>): Counter =>
      new Counter({
        name: `sludgetwin_mqtt_${name}_total`,
        help,
        labelNames: [label],
        registers: [registry],
        collect() {
          this.reset();
          for (const [value, count] of counts()) this.inc({ [label]: value }, count);
        },
      });
    counter("messages", "Messages, by whether they could be stored.", "outcome", () => Object.entries(this.messages));
    counter("readings", "Readings in the stored messages, repeats included.", "plant", () => this.readings);
    counter("rejections", "What could not be read from the messages.", "reason", () => this.rejections);
    addGauge(registry, "mqtt_waiting_messages", "Messages that wait to be stored.", () => this.waiting);
    addGauge(registry, "mqtt_connected", "1 while messages can come from the broker.", () => Number(this.connected));
  }

  count(found: (Arrival | Refusal)[], error?: Error): void {
    this.messages[error ? "failed" : "stored"]++;
    if (error) return;
    for (const item of found) {
      const [counts, label] = "reason" in item ? [this.rejections, item.reason] : [this.readings, item.plant];
      counts.set(label, (counts.get(label) ?? 0) + 1);
    }
  }
}

import { Counter, Gauge, type Registry } from "prom-client";
import type { Backlog, Outbox } from "../../alerts/notify/outbox.ts";
import { SECOND } from "../../plant/time.ts";

export interface OutboxMetrics {
  sent: Counter<"receiver">;
  failures: Counter<"receiver">;
  abandoned: Counter<"receiver">;
  failing: Gauge<"receiver">;
}

export function outboxMetrics(registry: Registry, outbox: Outbox, receivers: string[]): OutboxMetrics {
  const named = (name: string, help: string) => ({
    name: `sludgetwin_notify_${name}`,
    help,
    labelNames: ["receiver" as const],
    registers: [registry],
  });
  const ofBacklog = (name: string, help: string, measure: (backlog: Backlog) => number): Gauge =>
    new Gauge({
      ...named(name, help),
      collect() {
        const measured = new Map(outbox.backlogs().map((backlog) => [backlog.receiver, measure(backlog)]));
        for (const receiver of receivers) this.set({ receiver }, measured.get(receiver) ?? 0);
      },
    });
  ofBacklog("waiting", "Notices in the outbox.", ({ count }) => count);
  ofBacklog("oldest_seconds", "How long the oldest notice has waited.", ({ oldest }) => (Date.now() - oldest) / SECOND);

  const metrics = {
    sent: new Counter(named("sent_total", "Deliveries that the receiver accepted.")),
    failures: new Counter(named("failures_total", "Attempts that failed.")),
    abandoned: new Counter(named("abandoned_total", "Notices given up because the receiver kept refusing them.")),
    failing: new Gauge(named("failing", "1 while the last attempt has failed.")),
  };
  for (const metric of Object.values(metrics)) for (const receiver of receivers) metric.inc({ receiver }, 0);
  return metrics;
}

import type { JSX } from "preact";
import { Heading } from "./card.tsx";
import type { LocalTime } from "./local-time.ts";
import { type Alert, isOpen } from "./plant-record.ts";
import { Sign } from "./sign.tsx";
import { span } from "./wording.ts";

const RESOLVED_SHOWN = 20;

export function AlertList({ alerts, now, time }: { alerts: Alert[]; now: number; time: LocalTime }): JSX.Element {
  const shown = alerts.slice(0, alerts.filter(isOpen).length + RESOLVED_SHOWN);
  return (
    <div class={alerts.some(isOpen) ? "alerts urgent" : "alerts"}>
      <Heading title="Alerts" />
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which the keyboard must be able to do. */}
      <section class="card" aria-label="Alerts" tabIndex={0}>
        {shown.length === 0 && <p class="muted none">No alerts.</p>}
        <ul>
          {shown.map(({ id, kind, severity, message, at, resolvedAt }) => (
            <li key={id} class={resolvedAt === undefined ? severity : "resolved"}>
              <Sign tone={resolvedAt === undefined ? severity : "normal"} />
              <div>
                <h3>
                  {kind} <span class="tag">{resolvedAt === undefined ? severity : "resolved"}</span>
                </h3>
                <p>{message}</p>
                <p class="muted">
                  {time.full(at)} · {resolvedAt === undefined ? "open for" : "lasted"} {span((resolvedAt ?? now) - at)}
                </p>
              </div>
            </li>
          ))}
        </ul>
      </section>
    </div>
  );
}

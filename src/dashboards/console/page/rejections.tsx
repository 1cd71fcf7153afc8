import type { JSX } from "preact";
import type { RejectionSummary } from "../wire.ts";
import { Heading } from "./card.tsx";
import type { LocalTime } from "./local-time.ts";

export function Rejections({ rejections, time }: { rejections: RejectionSummary[]; time: LocalTime }): JSX.Element {
  return (
    <section class="rejections">
      <Heading title="Rejected messages" />
      <ul class="card">
        {rejections.map(({ plant, sensor, reason, count, example, last }) => (
          <li key={JSON.stringify([plant, sensor, reason])}>
            <strong>{count} ×</strong>
            <span>
              {sensor !== null && `${sensor}: `}
              {reason} <code>{example}</code>
            </span>
            <span class="muted">last {time.full(Date.parse(last))}</span>
          </li>
        ))}
      </ul>
    </section>
  );
}

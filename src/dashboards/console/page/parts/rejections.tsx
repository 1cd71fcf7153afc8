import type { JSX } from "preact";
import { SECOND } from "../../../../plant/time.ts";
import type { RejectionSummary } from "../../wire.ts";
import { Section } from "../charts/card.tsx";
import { useAnswer } from "../requests.ts";
import type { Scene } from "../scene.ts";

export function Rejections({ scene: { plant, time } }: { scene: Scene }): JSX.Element | null {
  const { answer } = useAnswer<{ rejections: RejectionSummary[] }>("rejections", 5 * SECOND);
  const own = answer?.rejections.filter((each) => each.plant === null || each.plant === plant.name) ?? [];
  if (own.length === 0) return null;
  return (
    <Section title="Rejected messages" class="rejections">
      <ul class="card">
        {own.map(({ plant, sensor, reason, count, example, last }) => (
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
    </Section>
  );
}

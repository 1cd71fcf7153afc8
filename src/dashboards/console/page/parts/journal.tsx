import type { JSX } from "preact";
import { MINUTE } from "../../../../plant/time.ts";
import { Section } from "../charts/card.tsx";
import type { PlantRecord, Timed } from "../record/plant-record.ts";
import type { Scene } from "../scene.ts";
import { KIND_LABELS, span, troubleOf } from "../wording.ts";

const SHOWN = 6;

export interface Entry {
  when: number;
  text: string;
}

/** Alerts as they came and went, and operators' actions, the oldest first. */
export function entriesOf(record: PlantRecord): Entry[] {
  const alerts = [...record.alerts.values()].flatMap((alert) => {
    const { when, resolvedAt, kind } = alert;
    const raised = { when, text: troubleOf(alert) };
    if (resolvedAt === undefined) return [raised];
    return [raised, { when: resolvedAt, text: `${KIND_LABELS[kind]}: over after ${span(resolvedAt - when)}.` }];
  });
  const actions = [...record.actions.values()].map((action) => ({
    when: action.when,
    text: `${action.by} ${deedOf(action, record)}${action.note ? `: ${action.note}` : "."} ${action.refused ? `No effect: ${action.refused}` : ""}`,
  }));
  return [...alerts, ...actions].sort((a, b) => a.when - b.when);
}

function deedOf(action: Timed<"action">, { alerts }: PlantRecord): string {
  if (action.action === "renew-sludge") return "renewed the respirometer's sludge";
  if (action.action === "expect-load") return `expects the load to last ${span(action.minutes * MINUTE)}`;
  const kind = alerts.get(action.alert)?.kind;
  const alarm = kind ? `the ${kind} alarm` : "an alarm";
  return `${action.action}d ${alarm}${action.action === "shelve" ? ` for ${span(action.minutes * MINUTE)}` : ""}`;
}

export function Journal({ scene: { record, time } }: { scene: Scene }): JSX.Element | null {
  const entries = entriesOf(record).slice(-SHOWN).reverse();
  if (entries.length === 0) return null;
  return (
    <Section title="Journal" class="journal">
      <ol class="card">
        {entries.map(({ when, text }, i) => (
          <li key={i}>
            <span class="muted">
              {time.day(when)} {time.clock(when)}
            </span>
            <span>{text}</span>
          </li>
        ))}
      </ol>
    </Section>
  );
}

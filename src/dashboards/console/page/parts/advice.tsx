import type { JSX } from "preact";
import { Section } from "../charts/card.tsx";
import { openAdvice } from "../record/alarms.ts";
import type { Order, Scene } from "../scene.ts";
import { PROTECTION_LABELS } from "../wording.ts";
import { OrderForm } from "./order-form.tsx";
import { Assumptions, OutcomeCard } from "./outcome.tsx";

const expectLoad = (fields: FormData): Order => ({ action: "expect-load", minutes: 60 * Number(fields.get("hours")) });

/** The protective options side by side, for as long as a bypass alert is open. */
export function Advice({ scene: { record, time, now, act } }: { scene: Scene }): JSX.Element | null {
  const advice = openAdvice(record);
  if (!advice) return null;
  const { advised, options, ammoniumLimit, assumptions, when } = advice;
  return (
    <Section title={`Options, as of ${time.clock(when)}`} class="advice">
      <div class="outcomes">
        {options.map((option) => {
          const { action, actBy } = option;
          const tag = action === advised ? "Advised" : undefined;
          return (
            <OutcomeCard
              key={action}
              title={PROTECTION_LABELS[action].name}
              outcome={option}
              {...{ tag, ammoniumLimit }}
            >
              {actBy !== null && (
                <>
                  <dt>Start by</dt>
                  <dd>{Date.parse(actBy) > now ? time.clock(Date.parse(actBy)) : "now"}</dd>
                </>
              )}
            </OutcomeCard>
          );
        })}
      </div>
      <Assumptions lines={assumptions}>
        {act && (
          <OrderForm act={act} label="Work it out again" order={expectLoad}>
            <label>
              Hours that the load lasts, from its start
              <input name="hours" type="number" required min={0.25} max={168} step="any" />
            </label>
          </OrderForm>
        )}
      </Assumptions>
    </Section>
  );
}

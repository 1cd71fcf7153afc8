import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { AlarmState } from "../../../../plant/events.ts";
import { MINUTE } from "../../../../plant/time.ts";
import { Section } from "../charts/card.tsx";
import { isActive, ranked } from "../record/alarms.ts";
import type { Timed } from "../record/plant-record.ts";
import type { Order, Scene } from "../scene.ts";
import { KIND_LABELS, span } from "../wording.ts";
import { OrderForm } from "./order-form.tsx";
import { Sign } from "./sign.tsx";

const STATE_LABELS: Record<AlarmState, string> = {
  unacknowledged: "New",
  acknowledged: "Acknowledged",
  returned: "Over",
  shelved: "Shelved",
  suppressed: "Suppressed",
  normal: "Normal",
};

const LONG_MESSAGE = 200;
const SHELF_MINUTES = [60, 240, 480, 1440, 10_080];

export function AlarmList({ scene }: { scene: Scene }): JSX.Element {
  const alarms = ranked(scene.record.alarms.values());
  return (
    <Section title="Alarms" class={alarms.length > 0 ? "alarms urgent" : "alarms"}>
      {alarms.length === 0 ? (
        <p class="card none">No alarms.</p>
      ) : (
        <ul>
          {alarms.map((alarm) => (
            <Alarm key={alarm.id} alarm={alarm} scene={scene} />
          ))}
        </ul>
      )}
    </Section>
  );
}

function Alarm({ alarm, scene }: { alarm: Timed<"alarm">; scene: Scene }): JSX.Element {
  const item = useRef<HTMLLIElement>(null);
  const { record, time, now, act } = scene;
  const { id, kind, severity, state, message, by, note, until } = alarm;
  const { when = alarm.when, resolvedAt } = record.alerts.get(id) ?? {};
  const lasted = `${resolvedAt === undefined ? "open for" : "lasted"} ${span((resolvedAt ?? now) - when)}`;
  const handling = [by && `${STATE_LABELS[state]} by ${by}`, until && `until ${time.full(Date.parse(until))}`];
  // The button goes once the twin has answered, and the keyboard must not lose its place.
  const actHere = async (order: Order): Promise<void> => {
    item.current?.focus({ preventScroll: true });
    await act?.(order);
  };
  return (
    <li ref={item} tabIndex={-1} class={`card ${isActive(alarm) ? severity : "resting"} ${state}`}>
      <h3>
        <Sign tone={isActive(alarm) ? severity : state === "returned" ? "normal" : "unknown"} />
        {KIND_LABELS[kind] ?? kind} <span class="unseen-text">{severity}</span>
        <span class="tag">{STATE_LABELS[state]}</span>
      </h3>
      <Message text={message} />
      <p class="remarks">
        {time.full(when)} · {lasted}
      </p>
      {(by || until) && <p class="remarks">{[handling.filter(Boolean).join(" "), note].filter(Boolean).join(": ")}</p>}
      {act && <Handling key={state} alarm={alarm} act={actHere} />}
    </li>
  );
}

/** A long message shows its first sentence, so that the next alarm stays in sight. */
function Message({ text }: { text: string }): JSX.Element {
  const unbroken = text.replaceAll(" %", "\u00a0%");
  const [first, ...rest] = text.length > LONG_MESSAGE ? unbroken.split(/(?<=\.) (?=\p{Lu})/u) : [unbroken];
  return (
    <>
      <p>{keepingTimesWhole(first)}</p>
      {rest.length > 0 && (
        <details>
          <summary>More</summary>
          <p>{keepingTimesWhole(rest.join(" "))}</p>
        </details>
      )}
    </>
  );
}

/** A line would otherwise break at a date's hyphen. */
const keepingTimesWhole = (text: string): (string | JSX.Element)[] =>
  text.split(/(\d{4}-\d\d-\d\d \d\d:\d\d)/).map((part, i) => (i % 2 === 1 ? <time key={i}>{part}</time> : part));

function Handling({ alarm, act }: { alarm: Timed<"alarm">; act(order: Order): Promise<void> }): JSX.Element {
  const [shelving, setShelving] = useState(false);
  const { id: alert, state } = alarm;
  const shelve = (fields: FormData): Order => ({
    ...{ action: "shelve", alert },
    minutes: Number(fields.get("minutes")),
    note: String(fields.get("note")),
  });
  return (
    <div class="handling">
      {(state === "unacknowledged" || state === "returned") && (
        <OrderForm act={act} label="Acknowledge" primary order={() => ({ action: "acknowledge", alert })} />
      )}
      {state === "shelved" && <OrderForm act={act} label="Unshelve" order={() => ({ action: "unshelve", alert })} />}
      {isActive(alarm) && (
        <button type="button" aria-expanded={shelving} onClick={() => setShelving(!shelving)}>
          Shelve…
        </button>
      )}
      {shelving && (
        <div class="shelving">
          <OrderForm act={act} label="Shelve" order={shelve}>
            <label>
              For
              <select name="minutes">
                {SHELF_MINUTES.map((minutes) => (
                  <option key={minutes} value={minutes}>
                    {span(minutes * MINUTE)}
                  </option>
                ))}
              </select>
            </label>
            <label class="grows">
              Reason
              <input name="note" required maxLength={1000} autoComplete="off" />
            </label>
          </OrderForm>
        </div>
      )}
    </div>
  );
}

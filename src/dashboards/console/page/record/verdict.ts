import type { AlarmEvent, StatusEvent } from "../../../../plant/events.ts";
import type { Tone } from "../parts/sign.tsx";
import type { Scene } from "../scene.ts";
import { count, PROTECTION_LABELS, remedyFor, STATES, troubleOf } from "../wording.ts";
import { isActive, openAdvice, ranked } from "./alarms.ts";

/** Whether the plant is well, and if not, what happened and what to do. */
export interface Verdict {
  tone: Tone;
  sentence: string;
  detail: string;
  remedy?: string;
  /** An active alarm waits for an operator. */
  unseen?: boolean;
}

export function briefVerdict(status: StatusEvent | null | undefined, alarms: AlarmEvent[]): Verdict {
  const active = ranked(alarms.filter(isActive));
  const [gravest] = active;
  if (gravest) {
    const detail = active.length > 1 ? `${count(active.length, "alarm is", "alarms are")} open.` : "";
    const unseen = active.some(({ state }) => state === "unacknowledged");
    return { tone: gravest.severity, sentence: troubleOf(gravest), detail, remedy: remedyFor(gravest), unseen };
  }
  const state = status?.state ?? "waiting";
  const usual = { sentence: STATES[state], detail: status?.message ?? "" };
  if (state === "model-only") return { tone: "warning", ...usual };
  // What is put aside is not known to be well.
  const aside = ranked(alarms).find((alarm) => alarm.state !== "returned");
  if (aside) return { tone: "unknown", sentence: `An alarm is ${aside.state}.`, detail: troubleOf(aside) };
  if (state !== "tracking") return { tone: "unknown", ...usual };
  if (alarms.length === 0) return { tone: "normal", ...usual };
  const detail = `${count(alarms.length, "alarm is", "alarms are")} over, and not yet acknowledged.`;
  return { tone: "normal", sentence: "The plant is back to normal.", detail };
}

export function verdictOn({ record, time, now }: Scene): Verdict {
  const alarms = ranked(record.alarms.values());
  const verdict = briefVerdict(record.status, alarms);
  const gravest = alarms.find(isActive);
  // A replay may begin long after the twin last told its status.
  if (!record.status && record.reached && alarms.length === 0)
    return { tone: "normal", sentence: "No alarm is open.", detail: "" };
  if (!gravest) return verdict;

  const since = time.full(record.alerts.get(gravest.id)?.when ?? gravest.when);
  const detail = `${gravest.severity === "critical" ? "Critical" : "Warning"} since ${since}. ${verdict.detail}`;
  const advice = openAdvice(record);
  if (!advice) return { ...verdict, detail };
  const actBy = Date.parse(advice.options.find(({ action }) => action === advice.advised)?.actBy ?? "");
  const when = advice.advised === "none" ? "" : actBy > now ? ` by ${time.clock(actBy)}` : " now";
  return { ...verdict, detail, remedy: `${PROTECTION_LABELS[advice.advised].order}${when}.` };
}

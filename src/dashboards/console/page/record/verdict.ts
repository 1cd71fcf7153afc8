import type { AlarmEvent, StatusEvent } from "../../../../plant/events.ts";
import type { Tone } from "../parts/sign.tsx";
import type { Scene } from "../scene.ts";
import { count, PROTECTION_LABELS, remedyFor, STATES, troubleOf } from "../wording.ts";
import { isActive, isDiverting, openAdvice, ranked } from "./alarms.ts";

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

export function verdictOn(scene: Scene): Verdict {
  const { record, time } = scene;
  const alarms = ranked(record.alarms.values());
  // A replay may begin long after the twin last told its status.
  if (!record.status && record.reached && alarms.length === 0)
    return { tone: "normal", sentence: "No alarm is open.", detail: "" };
  const verdict = briefVerdict(record.status, alarms);
  const gravest = alarms.find(isActive);
  if (!gravest) return verdict;

  const began = record.alerts.get(gravest.id)?.when ?? gravest.when;
  const detail = `${gravest.severity === "critical" ? "Critical" : "Warning"} since ${time.full(began)}. ${verdict.detail}`;
  const hasPassed = [...record.alerts.values()].some(
    ({ kind, resolvedAt = 0 }) => kind === "bypass" && resolvedAt > began,
  );
  const usual =
    gravest.kind === "toxicity" && hasPassed ? "Watch the ammonium while the sludge recovers." : verdict.remedy;
  return { ...verdict, detail, remedy: advisedStep(scene) ?? usual };
}

function advisedStep(scene: Scene): string | undefined {
  const advice = openAdvice(scene.record);
  if (!advice) return undefined;
  const { advised, options } = advice;
  const { name, order } = PROTECTION_LABELS[advised];
  if (advised === "none") return `${order}.`;
  if (isDiverting(scene, advised)) return `Keep the ${name.toLowerCase()} open.`;
  const actBy = Date.parse(options.find(({ action }) => action === advised)?.actBy ?? "");
  return `${order} ${actBy > scene.now ? `by ${scene.time.clock(actBy)}` : "now"}.`;
}

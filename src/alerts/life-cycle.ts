import type { AlertEvent, AlertKind, Severity } from "../plant/events.ts";
import { isoTime } from "../plant/time.ts";

/** What a rule says of one possible alert at one step. */
export interface Verdict {
  kind: AlertKind;
  subject: string;
  /** `unsure` lies between the thresholds for raising and clearing, and changes nothing. */
  finding: "abnormal" | "unsure" | "normal";
  severity: Severity;
  message: string;
  allClear: string;
  /** How long a finding must last, in milliseconds. */
  onDelay: number;
  offDelay: number;
}

export interface Alarm {
  firing: AlertEvent | null;
  /** Since when the findings have spoken for a change. */
  since: number | null;
}

/** By kind and subject. An alarm at rest has no entry. */
export type Alarms = Record<string, Alarm>;

export const keyOf = ({ kind, subject }: Pick<Verdict, "kind" | "subject">): string => `${kind}:${subject}`;

/** Raises each alert once and resolves it once. */
export function advanceAlarm(alarms: Alarms, plant: string, time: number, verdict: Verdict): AlertEvent[] {
  const { kind, subject, severity, finding, message, allClear, onDelay, offDelay } = verdict;
  const key = keyOf(verdict);
  const alarm = alarms[key] ?? { firing: null, since: null };
  const { firing } = alarm;
  alarm.since = finding === (firing ? "normal" : "abnormal") ? (alarm.since ?? time) : null;

  const events: AlertEvent[] = [];
  if (alarm.since !== null && time - alarm.since >= (firing ? offDelay : onDelay)) {
    // The id comes from the data, so a replay or a restart gives the same one.
    const id = `${plant}:${key}:${isoTime(time)}`;
    const event: AlertEvent = firing
      ? { ...firing, time: isoTime(time), state: "resolved", message: allClear }
      : { type: "alert", time: isoTime(time), id, kind, state: "firing", severity, subject, message };
    Object.assign(alarm, { firing: firing ? null : event, since: null });
    events.push(event);
  }
  if (alarm.firing || alarm.since !== null) alarms[key] = alarm;
  else delete alarms[key];
  return events;
}

export function finding(abnormal: boolean, normal: boolean): Verdict["finding"] {
  return abnormal ? "abnormal" : normal ? "normal" : "unsure";
}

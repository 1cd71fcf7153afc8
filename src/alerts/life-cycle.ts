import type { AlarmEvent, AlarmState, AlertEvent, AlertKind, Severity } from "../plant/events.ts";
import { isoTime } from "../plant/time.ts";

/** What a rule says of one possible alert at one moment. */
export interface Verdict extends Pick<AlertEvent, "kind" | "subject" | "severity" | "message" | "toxicity"> {
  /** `unsure` lies between the thresholds for raising and clearing, and changes nothing. */
  finding: "abnormal" | "unsure" | "normal";
  allClear: string;
  /** How long a finding must last, in milliseconds. */
  onDelay: number;
  offDelay: number;
  /** What matters in the message. When it changes, the operator has to look again. */
  gist?: string;
  /** The bad sensor that the finding rests on. */
  restsOn?: string;
}

export interface Alarm {
  firing: AlertEvent | null;
  /** Since when the findings have spoken for a change. */
  since: number | null;
  /** Its line in the alarm list. */
  listed: Pick<AlarmEvent, "id" | "kind" | "severity" | "subject" | "message"> | null;
  gist?: string;
  isSuppressed: boolean;
  isAcknowledged: boolean;
  shelvedUntil: number | null;
  /** When the operator was last told of it, and how many reminders have followed. */
  told: number;
  reminders: number;
}

/** By kind and subject. An alarm at rest has no entry. */
export type Alarms = Record<string, Alarm>;

export const keyOf = ({ kind, subject }: { kind: AlertKind; subject: string }): string => `${kind}:${subject}`;

export function finding(abnormal: boolean, normal: boolean): Verdict["finding"] {
  return abnormal ? "abnormal" : normal ? "normal" : "unsure";
}

export function stateOf({ firing, shelvedUntil, isSuppressed, isAcknowledged }: Alarm): AlarmState {
  if (shelvedUntil !== null) return "shelved";
  if (isSuppressed) return "suppressed";
  if (firing) return isAcknowledged ? "acknowledged" : "unacknowledged";
  return isAcknowledged ? "normal" : "returned";
}

/** Reports the alarm as it now is, and takes it off the list if that is normal. */
export function announce(
  alarm: Alarm,
  time: number,
  change: AlarmEvent["change"],
  by: Pick<AlarmEvent, "by" | "note"> = {},
): AlarmEvent[] {
  const { listed, shelvedUntil } = alarm;
  const state = stateOf(alarm);
  if (state === "normal") alarm.listed = null;
  const until = shelvedUntil === null ? {} : { until: isoTime(shelvedUntil) };
  return listed ? [{ type: "alarm", time: isoTime(time), ...listed, state, change, ...by, ...until }] : [];
}

export function callForAttention(alarm: Alarm, time: number): void {
  Object.assign(alarm, { isAcknowledged: false, told: time, reminders: 0 });
}

const RANK: Record<Severity, number> = { warning: 0, critical: 1 };

/** Raises each alert once and resolves it once. */
export function advanceAlarm(
  alarms: Alarms,
  plant: string,
  time: number,
  verdict: Verdict,
): (AlertEvent | AlarmEvent)[] {
  const key = keyOf(verdict);
  if (!alarms[key] && verdict.finding !== "abnormal") return [];
  alarms[key] ??= {
    firing: null,
    since: null,
    listed: null,
    isSuppressed: false,
    isAcknowledged: true,
    shelvedUntil: null,
    told: time,
    reminders: 0,
  };
  const alarm = alarms[key];
  alarm.since = verdict.finding === (alarm.firing ? "normal" : "abnormal") ? (alarm.since ?? time) : null;
  const isDue = alarm.since !== null && time - alarm.since >= (alarm.firing ? verdict.offDelay : verdict.onDelay);
  // The id comes from the data, so a replay or a restart gives the same one.
  const id = `${plant}:${key}:${isoTime(time)}`;

  if (alarm.firing) return isDue ? resolve(alarm, alarm.firing, time, verdict) : update(alarm, time, verdict);
  if (isDue)
    return verdict.restsOn === undefined ? raise(alarm, id, time, verdict) : suppress(alarm, id, time, verdict);
  return alarm.isSuppressed && verdict.finding === "normal" ? strikeOff(alarm, time) : [];
}

function raise(alarm: Alarm, id: string, time: number, verdict: Verdict): (AlertEvent | AlarmEvent)[] {
  const { kind, severity, subject, message, toxicity, gist } = verdict;
  const earlier = strikeOff(alarm, time);
  const firing: AlertEvent = {
    type: "alert",
    time: isoTime(time),
    id,
    kind,
    state: "firing",
    severity,
    subject,
    message,
  };
  Object.assign(alarm, { firing, since: null, gist, listed: { id, kind, severity, subject, message } });
  callForAttention(alarm, time);
  const details = { ...(toxicity && { toxicity }), ...(alarm.shelvedUntil !== null && { shelved: true as const }) };
  return [...earlier, { ...firing, ...details }, ...announce(alarm, time, "raised")];
}

function resolve(
  alarm: Alarm,
  firing: AlertEvent,
  time: number,
  { allClear: message }: Verdict,
): (AlertEvent | AlarmEvent)[] {
  Object.assign(alarm, { firing: null, since: null, told: time, listed: alarm.listed && { ...alarm.listed, message } });
  const shelved = alarm.shelvedUntil !== null && { shelved: true as const };
  return [
    { ...firing, time: isoTime(time), state: "resolved", message, ...shelved },
    ...announce(alarm, time, "resolved"),
  ];
}

function update(alarm: Alarm, time: number, { finding, gist, severity, message }: Verdict): AlarmEvent[] {
  const { listed } = alarm;
  if (!listed || finding !== "abnormal") return [];
  // So that a reminder has today's figures.
  listed.message = message;
  if (gist === alarm.gist && RANK[severity] <= RANK[listed.severity]) return [];
  Object.assign(alarm, {
    gist,
    listed: { ...listed, message, severity: RANK[severity] > RANK[listed.severity] ? severity : listed.severity },
  });
  callForAttention(alarm, time);
  return announce(alarm, time, "updated");
}

function suppress(
  alarm: Alarm,
  id: string,
  time: number,
  { kind, severity, subject, message, restsOn }: Verdict,
): AlarmEvent[] {
  if (alarm.isSuppressed) return [];
  const earlier = strikeOff(alarm, time);
  const listed = {
    id,
    kind,
    severity,
    subject,
    message: `Not raised, because it rests on ${restsOn}, which is faulty. ${message}`,
  };
  Object.assign(alarm, { isSuppressed: true, listed });
  return [...earlier, ...announce(alarm, time, "suppressed")];
}

/** Ends the line of an alarm that is not firing. A shelving stays in force for the next. */
export function strikeOff(alarm: Alarm, time: number): AlarmEvent[] {
  const events = announce(
    { ...alarm, isSuppressed: false, isAcknowledged: true, shelvedUntil: null },
    time,
    "resolved",
  );
  Object.assign(alarm, { listed: null, isSuppressed: false, isAcknowledged: true });
  return events;
}

import type { Action } from "../plant/action.ts";
import type { AlarmEvent } from "../plant/events.ts";
import { DAY, MINUTE } from "../plant/time.ts";
import { type Alarm, type Alarms, announce, callForAttention, stateOf, strikeOff } from "./life-cycle.ts";

/** Each reminder waits twice as long as the one before. More than these would only be noise. */
const MOST_REMINDERS = 3;
/** A warning can wait this many times longer than a critical alarm. */
const WARNING_PATIENCE = 4;
/** An alarm that is over leaves the list after this long, acknowledged or not. */
const FORGOTTEN = 7 * DAY;

type Handling = Extract<Action, { alert: string }>;

/** Gives the events, or the reason why the action has no effect. */
export function handle(alarms: Alarms, time: number, action: Handling): AlarmEvent[] | string {
  const alarm = Object.values(alarms).find(({ listed }) => listed?.id === action.alert);
  if (!alarm) return "That alert is not in the alarm list.";
  const by = { by: action.by, ...(action.note !== undefined && { note: action.note }) };
  const state = stateOf(alarm);
  if (action.action === "shelve") {
    alarm.shelvedUntil = time + Math.round(action.minutes * MINUTE);
    return announce(alarm, time, "shelved", by);
  }
  if (action.action === "unshelve")
    return state === "shelved" ? unshelve(alarm, time, by) : "That alert is not shelved.";
  if (state !== "unacknowledged" && state !== "returned") return `That alert is ${state} already.`;
  alarm.isAcknowledged = true;
  return announce(alarm, time, "acknowledged", by);
}

function unshelve(alarm: Alarm, time: number, by?: Pick<AlarmEvent, "by" | "note">): AlarmEvent[] {
  alarm.shelvedUntil = null;
  if (alarm.firing) callForAttention(alarm, time);
  else alarm.isAcknowledged = true;
  return announce(alarm, time, "unshelved", by);
}

/** Ends the shelvings that have run out, reminds of what no one has acknowledged, and forgets what is at rest. */
export function passTime(alarms: Alarms, time: number, remindAfter: number): AlarmEvent[] {
  return Object.entries(alarms).flatMap(([key, alarm]) => {
    const events = eventsDue(alarm, time, remindAfter);
    if (!alarm.listed && alarm.since === null && alarm.shelvedUntil === null) delete alarms[key];
    return events;
  });
}

function eventsDue(alarm: Alarm, time: number, remindAfter: number): AlarmEvent[] {
  const state = stateOf(alarm);
  if (state === "shelved") return time >= Number(alarm.shelvedUntil) ? unshelve(alarm, time) : [];
  if (state === "returned") return time - alarm.told >= FORGOTTEN ? strikeOff(alarm, time) : [];
  const patience = remindAfter * 2 ** alarm.reminders * (alarm.listed?.severity === "critical" ? 1 : WARNING_PATIENCE);
  if (state !== "unacknowledged" || alarm.reminders >= MOST_REMINDERS || time - alarm.told < patience) return [];
  Object.assign(alarm, { told: time, reminders: alarm.reminders + 1 });
  return announce(alarm, time, "reminder");
}

import type { AdviceEvent, AlarmEvent, AlertEvent } from "../../plant/events.ts";
import { type Alarm, type Change, LEVELS } from "./notice.ts";

export type News = AlertEvent | AlarmEvent | AdviceEvent;

export const NEWS_TYPES: readonly string[] = ["alert", "alarm", "advice"] satisfies News["type"][];

export interface ListedAlarm {
  alarm: Alarm;
  /** The receivers that have been told that it fires, and so are owed its end. */
  told: string[];
  /** What has happened to it that they have not been told. */
  untold?: { change: Change; time: string };
}

/** By the alert's id, in the order of firing. */
export type AlarmList = Map<string, ListedAlarm>;

/** Where several things have happened to an alarm at once, people hear of the weightiest. */
const BY_WEIGHT: Change[] = ["reminder", "unshelved", "updated", "firing", "resolved"];

/** Takes one event into the list, and gives the entry that it is about. */
export function takeIn(list: AlarmList, event: News): ListedAlarm | undefined {
  if (event.type === "alert" && !list.has(event.id)) list.set(event.id, { alarm: alarmOf(event), told: [] });
  const listed = list.get(event.type === "advice" ? event.alert : event.id);
  if (!listed || listed.alarm.state === "resolved") return undefined;

  const [alarm, change] = advance(listed.alarm, event);
  // Advice can move from one alert to another, and only the plant's newest stands.
  if (event.type === "advice") for (const other of list.values()) other.alarm = { ...other.alarm, advice: undefined };
  listed.alarm = alarm;
  if (change && BY_WEIGHT.indexOf(change) >= BY_WEIGHT.indexOf(listed.untold?.change ?? "reminder"))
    listed.untold = { change, time: event.time };
  return listed;
}

function alarmOf({ id, kind, severity, subject, message, time, shelved, toxicity }: AlertEvent): Alarm {
  return { id, kind, severity, subject, message, state: shelved ? "shelved" : "unacknowledged", since: time, toxicity };
}

function advance(alarm: Alarm, event: News): [Alarm, Change?] {
  if (event.type === "alarm") return handle(alarm, event);
  if (event.type === "advice") {
    const { type, alert, ...advice } = event;
    const isOther = alarm.advice !== undefined && alarm.advice.advised !== advice.advised;
    return [{ ...alarm, advice }, isOther ? "updated" : undefined];
  }
  if (event.state === "firing") return [alarm, "firing"];
  return [{ ...alarm, state: "resolved", message: event.message, toxicity: undefined, advice: undefined }, "resolved"];
}

function handle(before: Alarm, { state, change, severity, message, by, note }: AlarmEvent): [Alarm, Change?] {
  if (state !== "unacknowledged" && state !== "acknowledged" && state !== "shelved") return [before];
  const alarm: Alarm = { ...before, state };
  if (by && (change === "acknowledged" || change === "shelved" || change === "unshelved"))
    alarm.handled = { change, by, note };
  // The first finding's figures would contradict the new message.
  if (change === "updated") Object.assign(alarm, { severity, message, toxicity: undefined });

  const needsAttention = state === "unacknowledged" || LEVELS[alarm.severity] > LEVELS[before.severity];
  const isNews = change === "reminder" || change === "updated" || change === "unshelved";
  return [alarm, needsAttention && isNews ? change : undefined];
}

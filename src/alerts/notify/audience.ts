import type { AlertKind, Severity } from "../../plant/events.ts";
import type { ListedAlarm } from "./alarm-list.ts";
import { type Alarm, type Change, LEVELS } from "./notice.ts";

/** What a receiver wants. A list that is left out lets all through. */
export interface Filter {
  plants?: string[];
  kinds?: AlertKind[];
  /** The least. */
  severity: Severity;
}

export interface Listener {
  name: string;
  filter: Filter;
}

export const wantsPlant = ({ plants }: Filter, plant: string): boolean => plants?.includes(plant) ?? true;

export function wants(filter: Filter, plant: string, { kind, severity }: Alarm): boolean {
  const wantsKind = filter.kinds?.some((wanted) => wanted === kind) ?? true;
  return wantsPlant(filter, plant) && wantsKind && LEVELS[severity] >= LEVELS[filter.severity];
}

export interface Page {
  receiver: string;
  change: Change;
  time: string;
}

/**
 * Whom to tell what of an alarm as it now stands. So one that is over before anyone has heard of it pages no one,
 * and a receiver that is new, or that wants it only now, hears that it is firing.
 */
export function pagesFor({ alarm, told, untold }: ListedAlarm, plant: string, people: Listener[]): Page[] {
  if (alarm.state === "shelved") return [];
  const followUps = untold ? told.map((receiver) => ({ receiver, ...untold })) : [];
  if (alarm.state === "resolved" || (alarm.state === "acknowledged" && untold?.change !== "updated"))
    return followUps.filter(({ change }) => change === "resolved");

  const interested = people.filter(({ filter }) => wants(filter, plant, alarm)).map(({ name }) => name);
  const newcomers = interested.filter((name) => !told.includes(name));
  return [
    ...followUps.filter(({ receiver }) => interested.includes(receiver)),
    ...newcomers.map((receiver): Page => ({ receiver, change: "firing", time: alarm.since })),
  ];
}

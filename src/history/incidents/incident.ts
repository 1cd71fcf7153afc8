import type { AlertEvent } from "../../plant/events.ts";
import { DAY, HOUR, isoTime } from "../../plant/time.ts";

/** An incident's record begins this long before its first alert. */
export const LEAD_IN = 6 * HOUR;
/** It goes on this long after its last alert has resolved, and a new alert in that time joins it. */
export const QUIET = 2 * HOUR;
/** So that an alert that never resolves does not gather all later ones. */
export const LONGEST = 14 * DAY;

export type Member = Pick<AlertEvent, "id" | "kind" | "severity" | "subject"> & { resolved: boolean };

/** Alerts that belong together. Times are plant time. */
export interface Incident {
  plant: string;
  /** From its first alert, so that a restart gives the same one. */
  id: string;
  start: number;
  end: number | null;
  alerts: Member[];
  /** How far its record goes: the plant's newest event, and the log's offset that led to it. */
  reached: { time: number; offset: number };
}

/** The stretch of time that its record covers, with both ends. */
export function spanOf({ start, end, reached }: Incident): { from: number; to: number } {
  return { from: start - LEAD_IN, to: Math.min(reached.time, lastMoment(start, end)) };
}

/** Whether an incident's record is complete once plant time has come to `time`. */
export const isOverAt = ({ start, end }: Incident, time: number): boolean => time > lastMoment(start, end);

const lastMoment = (start: number, end: number | null): number =>
  Math.min((end ?? Number.POSITIVE_INFINITY) + QUIET, start + LONGEST);

export const idOf = (start: number, kind: string): string =>
  `${isoTime(start).slice(0, 16).replace(/[-:]/g, "")}Z-${kind}`;

const isOfProcess = ({ kind }: Pick<Member, "kind">): boolean => kind !== "sensor";

/**
 * Adds an alert to a plant's recent incidents, and may be given the same one again. A probe can be broken for weeks, so
 * sensor alerts join an incident of the process but never hold it open, and one of their own takes in no other kind.
 */
export function group(incidents: Incident[], plant: string, alert: AlertEvent): void {
  const { id, kind, severity, subject } = alert;
  const time = Date.parse(alert.time);
  const own = incidents.find(({ alerts }) => alerts.some((member) => member.id === id));
  if (alert.state === "resolved") {
    if (own && !isOverAt(own, time)) resolve(own, id, time);
    return;
  }
  if (own) return;

  const member = { id, kind, severity, subject, resolved: false };
  const open = incidents.filter((incident) => !isOverAt(incident, time));
  const joined = open.find(({ alerts }) => isOfProcess(alerts[0])) ?? (isOfProcess(alert) ? undefined : open[0]);
  if (joined) {
    joined.alerts.push(member);
    if (isHeldOpen(joined)) joined.end = null;
    return;
  }
  incidents.push({
    plant,
    id: idOf(time, kind),
    start: time,
    end: null,
    alerts: [member],
    reached: { time, offset: 0 },
  });
}

function resolve(incident: Incident, id: string, time: number): void {
  for (const member of incident.alerts) if (member.id === id) member.resolved = true;
  if (!isHeldOpen(incident)) incident.end ??= time;
}

function isHeldOpen({ alerts }: Incident): boolean {
  return alerts.some((member) => !member.resolved && isOfProcess(member) === isOfProcess(alerts[0]));
}

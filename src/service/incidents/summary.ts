import type { IncidentSummary } from "../../dashboards/console/incident-wire.ts";
import { type Incident, idOf, type Member } from "../../history/incidents/incident.ts";
import type { AlertKind, TwinEvent } from "../../plant/events.ts";
import { isoTime } from "../../plant/time.ts";

/** Causes come before their effects, and the first that an incident has names it. */
const TITLES: [AlertKind, (subjects: string) => string][] = [
  ["toxicity", (subjects) => `Toxicity: ${subjects}`],
  ["acclimatisation", () => "Lost acclimatisation"],
  ["aeration", () => "Weak aeration"],
  ["bypass", (subjects) => `Protection: ${subjects}`],
  ["effluent", (subjects) => `Effluent limit: ${subjects}`],
  ["sensor", (subjects) => `Sensor fault: ${subjects}`],
];

const MAX_NAMED = 3;

export function summaryOf({ id, plant, start, end, alerts }: Omit<Incident, "reached">): IncidentSummary {
  return {
    id,
    plant,
    start: isoTime(start),
    end: end === null ? null : isoTime(end),
    severity: alerts.some(({ severity }) => severity === "critical") ? "critical" : "warning",
    kinds: [...new Set(alerts.map(({ kind }) => kind))],
    title: titleOf(alerts),
  };
}

/** A stretch of time, told as if it were one incident. */
export function summaryOfRange(plant: string, start: number, end: number, events: TwinEvent[]): IncidentSummary {
  const alerts = events.flatMap((event) => (event.type === "alert" ? { ...event, resolved: false } : []));
  return summaryOf({ id: idOf(start, "range"), plant, start, end, alerts });
}

function titleOf(alerts: Member[]): string {
  for (const [leading, title] of TITLES) {
    const subjects = [...new Set(alerts.filter(({ kind }) => kind === leading).map(({ subject }) => subject))];
    const more = subjects.length > MAX_NAMED ? ` and ${subjects.length - MAX_NAMED} more` : "";
    if (subjects.length > 0) return title(subjects.slice(0, MAX_NAMED).join(", ") + more);
  }
  return alerts[0]?.kind ?? "No alerts";
}

// What /api/v1 answers about incidents. Fields may be added, and never renamed or removed.
import type { AlertKind, Severity, TwinEvent } from "../../plant/events.ts";

/** `GET /api/v1/plants/:plant/incidents` gives `{ incidents }`, the newest first. */
export interface IncidentSummary {
  /** Safe in a URL and as a file name. */
  id: string;
  plant: string;
  start: string;
  /** Null while it goes on. */
  end: string | null;
  severity: Severity;
  kinds: AlertKind[];
  title: string;
}

/** `GET .../incidents/:id`. Beside it, `.../:id/report` is the HTML report and `.../:id/export` the file to share. */
export interface IncidentDetail {
  incident: IncidentSummary;
  /** From some hours before it until it ends, in time order. */
  events: TwinEvent[];
}

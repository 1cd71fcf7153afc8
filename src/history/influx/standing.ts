import type { Sqlite } from "../../ingest/sqlite.ts";
import type { AlertEvent, AlertKind, StatusEvent, TwinEvent } from "../../plant/events.ts";
import { levelOf, type Point } from "./schema.ts";

const LASTING: TwinEvent["type"][] = ["status", "structure", "alert", "alarm"];

/** One alert says what has happened, and another what to do. */
const MOST_MESSAGES = 2;

type OpenAlert = Pick<AlertEvent, "kind" | "severity" | "message"> & { shelved: boolean };

const levelOfAlert = ({ shelved, severity }: OpenAlert): number => levelOf(shelved ? "shelved" : severity);

/** What holds for a plant, from events that tell only of changes. A dashboard's time range may hold none of those. */
export class Standing {
  status: Pick<StatusEvent, "state" | "message"> = { state: "waiting", message: "Waiting for readings." };
  private structure?: string;
  private readonly open = new Map<string, OpenAlert>();
  private readonly kindsSeen = new Set<AlertKind>();

  take(event: TwinEvent): void {
    if (event.type === "status") this.status = event;
    else if (event.type === "structure") this.structure = event.selected;
    else if (event.type === "alert" && event.state === "resolved") this.open.delete(event.id);
    else if (event.type === "alert" || (event.type === "alarm" && this.open.has(event.id))) {
      const shelved = event.type === "alert" ? event.shelved === true : event.state === "shelved";
      this.open.set(event.id, { kind: event.kind, severity: event.severity, message: event.message, shelved });
      this.kindsSeen.add(event.kind);
    }
  }

  fields(): Point["fields"] {
    const { status, structure } = this;
    const alerts = [...this.open.values()].sort((a, b) => levelOfAlert(b) - levelOfAlert(a));
    const [worst] = alerts;
    const gravest = alerts.filter((alert) => levelOfAlert(alert) === levelOfAlert(worst)).slice(0, MOST_MESSAGES);
    const count = (name: "critical" | "warning"): number =>
      alerts.filter((alert) => levelOfAlert(alert) === levelOf(name)).length;
    return {
      status: status.state,
      structure,
      level: worst ? levelOfAlert(worst) : levelOf(status.state === "tracking" ? "normal" : "not tracking"),
      message: (worst ? gravest : [status]).map(({ message }) => message).join(" "),
      critical: count("critical"),
      warning: count("warning"),
    };
  }

  /** The level of each kind of alert that the plant has had. */
  conditions(): [AlertKind, number][] {
    const alerts = [...this.open.values()];
    return [...this.kindsSeen].map((kind) => [
      kind,
      Math.max(levelOf("normal"), ...alerts.filter((alert) => alert.kind === kind).map(levelOfAlert)),
    ]);
  }
}

/** Gives each plant's standing, which starts from its stored events up to `position`. */
export function standingsAt(sqlite: Sqlite, position: number): (plant: string) => Standing {
  const standings = new Map<string, Standing>();
  // The + keeps SQLite on the index by type, and off the years of forecasts.
  const sql = `SELECT json FROM events
    WHERE plant = ? AND type IN (${LASTING.map(() => "?")}) AND +position <= ? ORDER BY +position`;
  return (plant) => {
    let standing = standings.get(plant);
    if (standing) return standing;
    standing = new Standing();
    for (const { json } of sqlite.all<{ json: string }>(sql, plant, ...LASTING, position))
      standing.take(JSON.parse(json));
    standings.set(plant, standing);
    return standing;
  };
}

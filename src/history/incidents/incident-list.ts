import type { Sqlite } from "../../ingest/sqlite.ts";
import type { TwinEvent } from "../../plant/events.ts";
import type { Incident } from "./incident.ts";

/** The stored incidents, each with its own copy of the events. */
export class IncidentList {
  private readonly sqlite: Sqlite;

  constructor(sqlite: Sqlite) {
    this.sqlite = sqlite;
  }

  /** The newest first. */
  of(plant: string): Incident[] {
    return this.where("plant = ? ORDER BY start DESC, id", plant);
  }

  find(plant: string, id: string): Incident | undefined {
    return this.where("plant = ? AND id = ?", plant, id)[0];
  }

  /** Those whose record has come to `time` or further, the oldest first. */
  reaching(plant: string, time: number): Incident[] {
    return this.where("plant = ? AND reached >= ? ORDER BY start", plant, time);
  }

  /** Those whose part of the log is not yet copied in full. */
  uncopied(plant: string): Incident[] {
    return this.where("plant = ? AND NOT copied", plant);
  }

  markCopied({ plant, id, reached }: Incident): void {
    const sql = "UPDATE incidents SET copied = 1 WHERE plant = ? AND id = ? AND json ->> '$.reached.offset' = ?";
    this.sqlite.run(sql, plant, id, reached.offset);
  }

  /** `events` take the place of those kept from the time `since` on. */
  save(incident: Incident, since: number, events: TwinEvent[]): void {
    const { plant, id, start, reached } = incident;
    const json = JSON.stringify(incident);
    this.sqlite.run("REPLACE INTO incidents VALUES (?, ?, ?, ?, 0, ?)", plant, id, start, reached.time, json);
    this.sqlite.run("DELETE FROM incident_events WHERE plant = ? AND incident = ? AND time >= ?", plant, id, since);
    const sql = "INSERT INTO incident_events VALUES (?, ?, ?, ?)";
    for (const event of events) this.sqlite.run(sql, plant, id, Date.parse(event.time), JSON.stringify(event));
  }

  events({ plant, id }: Incident): TwinEvent[] {
    const sql = "SELECT json FROM incident_events WHERE plant = ? AND incident = ? ORDER BY time, rowid";
    return this.sqlite.all<{ json: string }>(sql, plant, id).map(({ json }) => JSON.parse(json));
  }

  private where(condition: string, ...parameters: (string | number)[]): Incident[] {
    const rows = this.sqlite.all<{ json: string }>(`SELECT json FROM incidents WHERE ${condition}`, ...parameters);
    return rows.map(({ json }) => JSON.parse(json));
  }
}

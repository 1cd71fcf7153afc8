import { IncidentList } from "../../history/incidents/incident-list.ts";
import { KeptLog } from "../../history/incidents/kept-log.ts";
import { Waypoints } from "../../history/incidents/waypoints.ts";
import type { Store } from "../store/data-folder.ts";

/** The part of a store that outlives its retention. */
export interface Archive {
  incidents: IncidentList;
  waypoints: Waypoints;
  log: KeptLog;
}

export function archiveOf({ sqlite, log }: Store): Archive {
  return { incidents: new IncidentList(sqlite), waypoints: new Waypoints(sqlite), log: new KeptLog(sqlite, log) };
}

import type { Sqlite } from "../ingest/sqlite.ts";
import { IncidentList } from "./incidents/incident-list.ts";
import type { InfluxTarget } from "./influx/target.ts";
import type { Settled } from "./retention.ts";
import { SqliteHistory } from "./sqlite-history.ts";

/**
 * The moment that ages count from, and what the twin, the incidents and InfluxDB no longer need. The outbox reads only
 * events that are kept for good. Undefined for a plant with no events yet.
 */
export function limitsOfSweep(
  sqlite: Sqlite,
  plant: string,
  checkpoint: number,
  influx?: InfluxTarget,
): { now: number; settled: Settled } | undefined {
  const newest = new SqliteHistory(sqlite).newest(plant);
  if (newest === undefined) return undefined;
  const uncopied = new IncidentList(sqlite).uncopied(plant).map(({ start }) => start);
  const sent = influx ? sentTo(sqlite, influx) : { log: checkpoint, events: Number.POSITIVE_INFINITY };
  // With the wall clock among them, devices that have leapt into the future cannot age everything at once.
  return { now: Math.min(newest, Date.now(), ...uncopied), settled: { ...sent, log: Math.min(sent.log, checkpoint) } };
}

/** Only the database in use counts: one that was given up would hold everything back for ever. */
function sentTo(sqlite: Sqlite, { origin, database }: InfluxTarget): Settled {
  const sql = "SELECT log, events FROM influx_cursors WHERE target = ?";
  return sqlite.first<Settled>(sql, `${origin}/${database}`) ?? { log: 0, events: 0 };
}

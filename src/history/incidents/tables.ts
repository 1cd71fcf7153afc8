/** Retention leaves these alone: they hold the incidents' own copies. */
export const INCIDENT_TABLES = `
  CREATE TABLE incidents (
    plant TEXT, id TEXT, start INTEGER NOT NULL, reached INTEGER NOT NULL, copied INTEGER NOT NULL, json TEXT NOT NULL,
    PRIMARY KEY (plant, id)
  );
  CREATE TABLE incident_events (plant TEXT NOT NULL, incident TEXT NOT NULL, time INTEGER NOT NULL, json TEXT NOT NULL);
  CREATE INDEX incident_events_by_time ON incident_events (plant, incident, time);
  CREATE TABLE incident_log (
    plant TEXT, after INTEGER NOT NULL, last INTEGER, records BLOB NOT NULL, PRIMARY KEY (plant, last)
  );
  CREATE TABLE waypoints (
    plant TEXT, position INTEGER, time INTEGER NOT NULL, pinned INTEGER NOT NULL, files TEXT,
    version INTEGER, fingerprint TEXT, state BLOB, PRIMARY KEY (plant, position)
  );
  CREATE INDEX waypoints_by_time ON waypoints (plant, time);
  CREATE INDEX waypoints_with_files ON waypoints (plant, position) WHERE files IS NOT NULL;
  CREATE INDEX waypoints_to_thin ON waypoints (plant, time) WHERE state IS NOT NULL AND NOT pinned;`;

/**
 * How far Kafka's topics have been copied into this store. `mirrored_entries` says where in `log` the records since a
 * plant's checkpoint went. `mirrored_events` has the place of its newest event, and `staged_events` those that wait
 * for their checkpoint.
 */
export const MIRROR_TABLES = `
  CREATE TABLE mirrored_topics (
    topic TEXT, part INTEGER, next INTEGER NOT NULL, PRIMARY KEY (topic, part)
  ) WITHOUT ROWID;
  CREATE TABLE mirrored_entries (
    plant TEXT, record INTEGER, position INTEGER NOT NULL, PRIMARY KEY (plant, record)
  ) WITHOUT ROWID;
  CREATE TABLE mirrored_events (plant TEXT PRIMARY KEY, cause INTEGER NOT NULL, rank INTEGER NOT NULL) WITHOUT ROWID;
  CREATE TABLE staged_events (id INTEGER PRIMARY KEY, plant TEXT NOT NULL, cause INTEGER NOT NULL, json TEXT NOT NULL);
  CREATE INDEX staged_by_plant ON staged_events (plant, id);`;

/**
 * How far Kafka's topics have been copied into this store. `mirrored_entries` says where in `log` a record of the log
 * topic went, and keeps the rows since each plant's checkpoint. `mirrored_events` has the cause of its newest event.
 */
export const MIRROR_TABLES = `
  CREATE TABLE mirrored_topics (
    topic TEXT, part INTEGER, next INTEGER NOT NULL, PRIMARY KEY (topic, part)
  ) WITHOUT ROWID;
  CREATE TABLE mirrored_entries (
    plant TEXT, record INTEGER, position INTEGER NOT NULL, PRIMARY KEY (plant, record)
  ) WITHOUT ROWID;
  CREATE TABLE mirrored_events (plant TEXT PRIMARY KEY, cause INTEGER NOT NULL) WITHOUT ROWID;`;

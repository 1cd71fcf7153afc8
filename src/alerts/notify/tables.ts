/**
 * `outbox_plants` says how far each plant's events have been read, and which alarms were open there. `outbox_journals`
 * holds the position at which a journal was added, and `outbox_shown` what a mirror may believe to be firing.
 */
export const OUTBOX_TABLES = `
  CREATE TABLE outbox (
    position INTEGER PRIMARY KEY AUTOINCREMENT,
    receiver TEXT NOT NULL, alert TEXT NOT NULL, queued INTEGER NOT NULL, notice TEXT NOT NULL
  );
  CREATE INDEX outbox_by_receiver ON outbox (receiver, position);
  CREATE TABLE outbox_plants (plant TEXT PRIMARY KEY, position INTEGER NOT NULL, alarms TEXT NOT NULL);
  CREATE TABLE outbox_journals (receiver TEXT PRIMARY KEY, position INTEGER NOT NULL);
  CREATE TABLE outbox_shown (receiver TEXT, plant TEXT, alarms TEXT NOT NULL, PRIMARY KEY (receiver, plant));`;

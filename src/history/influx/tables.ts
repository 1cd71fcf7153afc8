/** For each database, the positions in `log` and `events` up to which it has been sent everything. */
export const INFLUX_TABLES = `
  CREATE TABLE influx_cursors (target TEXT PRIMARY KEY, log INTEGER NOT NULL, events INTEGER NOT NULL);`;

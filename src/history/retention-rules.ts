export type Table = "log" | "events";

const HOUR_OF_A_PLANT = "plant = ?1 AND time >= ?2 AND time < ?3";

/** The events that come with every step. Those of any type that is not named here are kept for good. */
const ROUTINE = "+type IN ('estimate', 'forecast', 'fit')";

/** The row that comes first in its series by this order. Ties go to the earliest, so thinning twice changes nothing. */
const firstBy = (order: string): string => `row_number() OVER (series ORDER BY ${order} NULLS LAST, position) = 1`;
const extremes = (value: string): string => `${firstBy(value)} OR ${firstBy(`${value} DESC`)}`;

const thinning = (table: Table, rows: string, series: string, isKept: string): string => `
  DELETE FROM ${table} WHERE position IN (
    SELECT position FROM (
      SELECT position, ${isKept} AS kept FROM ${table} WHERE ${HOUR_OF_A_PLANT} AND ${rows}
      WINDOW series AS (PARTITION BY ${series})
    ) WHERE NOT kept
  )`;

/** Each takes a plant and the two ends of an hour. Thinning keeps true rows, and no means, so that peaks survive. */
export const RULES: Record<Table, { thin: string; drop: string }> = {
  log: {
    // The last reading is the one that stands into the next hour. No tick is kept.
    thin: thinning(
      "log",
      "action IS NULL",
      "sensor, quality = 'bad'",
      `sensor IS NOT NULL AND (${extremes("value")} OR ${firstBy("time DESC")})`,
    ),
    drop: `DELETE FROM log WHERE ${HOUR_OF_A_PLANT} AND action IS NULL`,
  },
  events: {
    // An estimate that is not identifiable is never shown, and so must not push out one that is.
    thin: thinning(
      "events",
      ROUTINE,
      "type, json ->> 'parameter', json ->> 'sensor', json ->> 'minutes', json ->> 'identifiable'",
      `${extremes("coalesce(json ->> 'value', json ->> 'modelled')")}
        OR (json ->> 'measured' IS NOT NULL AND (${extremes("json ->> 'measured'")}))`,
    ),
    drop: `DELETE FROM events WHERE ${HOUR_OF_A_PLANT} AND (${ROUTINE} OR +type = 'respirogram')`,
  },
};

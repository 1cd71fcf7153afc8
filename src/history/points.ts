/** What a series is of. Its name is that of the sensor, the limited quantity or the parameter. */
export type SeriesKind = "reading" | "modelled" | "forecast" | "estimate" | "interval" | "healthy";

/** In minutes. The `forecast` series holds this lead, at the time when it was made. */
export const CHARTED_LEAD = 30;

// Both queries give rows of plant, kind, name, time, low and high, from the rows that meet `condition`.

export const readingPoints = (condition: string): string => `
  SELECT plant, 'reading' AS kind, sensor AS name, time, value AS low, value AS high
  FROM log WHERE ${condition} AND sensor IS NOT NULL AND quality != 'bad'`;

/** An estimate that is not identifiable gives no point. */
export const eventPoints = (condition: string): string => `
  WITH sources (type, kind, name, low, high) AS (VALUES
    ('fit', 'modelled', '$.sensor', '$.modelled', '$.modelled'),
    ('forecast', 'forecast', '$.sensor', '$.value', '$.value'),
    ('estimate', 'estimate', '$.parameter', '$.value', '$.value'),
    ('estimate', 'interval', '$.parameter', '$.low', '$.high'),
    ('estimate', 'healthy', '$.parameter', '$.healthy', '$.healthy'))
  SELECT plant, kind, json ->> name AS name, time, json ->> low AS low, json ->> high AS high
  FROM events CROSS JOIN sources ON sources.type = +events.type
  WHERE ${condition} AND CASE kind
    WHEN 'forecast' THEN json ->> '$.minutes' = ${CHARTED_LEAD}
    WHEN 'estimate' THEN json ->> '$.identifiable'
    WHEN 'interval' THEN json ->> '$.identifiable'
    ELSE TRUE END
  AND json ->> low IS NOT NULL AND json ->> high IS NOT NULL`;

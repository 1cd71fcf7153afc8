import { isAction, isTick } from "../ingest/log.ts";
import type { Sqlite } from "../ingest/sqlite.ts";
import type { SqliteLog } from "../ingest/sqlite-log.ts";
import type { Reading } from "../plant/reading.ts";
import { DAY } from "../plant/time.ts";

export interface FreshReadings {
  /** Plant time, or null before the first reading. */
  now: number | null;
  readings: Reading[];
  /** False where these are only each sensor's newest. */
  complete: boolean;
  /** To go on from. */
  offset: number;
}

/** A reader that is further behind is given the newest values, and not the way there. */
const MOST_AT_ONCE = 1000;
const LOOK_BACK = 7 * DAY;

/** A plant's readings as they enter its log. */
export class RecentReadings {
  private readonly sqlite: Sqlite;
  private readonly log: SqliteLog;

  constructor(sqlite: Sqlite, log: SqliteLog) {
    this.sqlite = sqlite;
    this.log = log;
  }

  /** Each sensor's newest reading. One whose clock is ahead of the plant does not count. */
  newest(plant: string): FreshReadings {
    const { now, lastHeard } = this.log.clock(plant);
    const sql = `SELECT sensor, time, value, quality FROM log
      WHERE plant = ? AND time = ? AND sensor = ? ORDER BY +position DESC LIMIT 1`;
    const heard = now === null ? this.lastHeardIn(plant) : Object.entries(lastHeard);
    const readings = heard.flatMap(([sensor, time]) => this.sqlite.all<Reading>(sql, plant, time, sensor));
    const end = this.sqlite.first<{ position: number | null }>("SELECT max(position) AS position FROM log");
    return { now, readings, complete: false, offset: end?.position ?? 0 };
  }

  async after(plant: string, offset: number): Promise<FreshReadings> {
    const records = await this.log.read(plant, offset, MOST_AT_ONCE + 1);
    if (records.length > MOST_AT_ONCE) return this.newest(plant);
    const readings = records.flatMap(({ entry }) => (isTick(entry) || isAction(entry) ? [] : [entry]));
    return { now: this.log.clock(plant).now, readings, complete: true, offset: records.at(-1)?.offset ?? offset };
  }

  /** For a log that was written without a clock, as a recording's is. */
  private lastHeardIn(plant: string): [sensor: string, time: number][] {
    const sql = `SELECT sensor, max(time) AS time FROM log WHERE plant = ?1 AND sensor IS NOT NULL
      AND time > (SELECT max(time) FROM log WHERE plant = ?1) - ?2 GROUP BY sensor`;
    return this.sqlite.all<Reading>(sql, plant, LOOK_BACK).map(({ sensor, time }) => [sensor, time]);
  }
}

import type { Sqlite } from "../../ingest/sqlite.ts";
import type { Plant } from "../../plant/plant.ts";
import { type AlarmList, type ListedAlarm, NEWS_TYPES, type News, takeIn } from "./alarm-list.ts";
import { type Listener, pagesFor, wants } from "./audience.ts";
import { type Alarm, noticeOf } from "./notice.ts";
import { Outbox } from "./outbox.ts";

export interface Audience {
  /** Told of what still matters. */
  people: Listener[];
  /** Given every firing and every end, for the record. */
  journals: Listener[];
}

/** Follows the stored events by position, and fills the outbox in the same transaction. */
export class Dispatcher {
  private readonly sqlite: Sqlite;
  private readonly outbox: Outbox;
  private readonly audience: Audience;

  constructor(sqlite: Sqlite, audience: Audience) {
    this.sqlite = sqlite;
    this.outbox = new Outbox(sqlite);
    this.audience = audience;
  }

  /** A new journal starts at the present, and so does one that comes back. */
  enrol(): void {
    const names = JSON.stringify(this.audience.journals.map(({ name }) => name));
    this.sqlite.atomically(() => {
      this.sqlite.run("DELETE FROM outbox_journals WHERE receiver NOT IN (SELECT value FROM json_each(?))", names);
      const sql = `INSERT OR IGNORE INTO outbox_journals
        SELECT value, (SELECT coalesce(max(position), 0) FROM events) FROM json_each(?)`;
      this.sqlite.run(sql, names);
    });
  }

  /** Queues what the plant's new events call for, and gives its open alarms. */
  dispatch({ name: plant, timezone }: Pick<Plant, "name" | "timezone">, now: number): Alarm[] {
    return this.sqlite.atomically(() => {
      const { position, list } = this.bookmark(plant);
      const news = this.newsAfter(plant, position);
      for (const { position, event } of news) {
        const listed = takeIn(list, event);
        if (!listed || event.type !== "alert") continue;
        const notice = noticeOf({ plant, timezone, change: event.state, time: event.time, alarm: listed.alarm });
        for (const name of this.journalsFor(plant, listed.alarm, position)) this.outbox.add(name, notice, now);
      }

      const open: ListedAlarm[] = [];
      for (const listed of list.values()) {
        const { alarm, told } = listed;
        const pages = pagesFor(listed, plant, this.audience.people);
        for (const { receiver, change, time } of pages)
          this.outbox.add(receiver, noticeOf({ plant, timezone, change, time, alarm }), now);
        if (alarm.state !== "resolved")
          open.push({ alarm, told: [...new Set([...told, ...pages.map(({ receiver }) => receiver)])] });
      }
      const reached = news.at(-1)?.position ?? position;
      this.sqlite.run("REPLACE INTO outbox_plants VALUES (?, ?, ?)", plant, reached, JSON.stringify(open));
      return open.map(({ alarm }) => alarm);
    });
  }

  private bookmark(plant: string): { position: number; list: AlarmList } {
    const sql = "SELECT position, alarms FROM outbox_plants WHERE plant = ?";
    const row = this.sqlite.first<{ position: number; alarms: string }>(sql, plant);
    const open: ListedAlarm[] = JSON.parse(row?.alarms ?? "[]");
    return { position: row?.position ?? 0, list: new Map(open.map((listed) => [listed.alarm.id, listed])) };
  }

  /** The plus signs keep SQLite on the index of types, and off the months of forecasts between two alerts. */
  private newsAfter(plant: string, after: number): { position: number; event: News }[] {
    const sql = `SELECT position, json FROM events
      WHERE plant = ? AND type IN (${NEWS_TYPES.map(() => "?")}) AND +position > ? ORDER BY +position`;
    return this.sqlite
      .all<{ position: number; json: string }>(sql, plant, ...NEWS_TYPES, after)
      .map(({ position, json }) => ({ position, event: JSON.parse(json) }));
  }

  private journalsFor(plant: string, alarm: Alarm, position: number): string[] {
    const enrolled = "SELECT 1 FROM outbox_journals WHERE receiver = ? AND position < ?";
    return this.audience.journals
      .filter(({ name, filter }) => wants(filter, plant, alarm) && this.sqlite.first(enrolled, name, position))
      .map(({ name }) => name);
  }
}

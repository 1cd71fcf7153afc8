import type { Registry } from "prom-client";
import type { Sqlite } from "../../ingest/sqlite.ts";
import type { LogWriter } from "../../ingest/stored-log.ts";
import type { TwinEvent } from "../../plant/events.ts";
import { MINUTE, SECOND } from "../../plant/time.ts";
import type { History, Rejection } from "../history.ts";
import { lastPosition } from "./backlog.ts";
import { type Point, SCHEMA_VERSION } from "./schema.ts";
import { type Standing, standingsAt } from "./standing.ts";

export interface HealthSources {
  plants: string[];
  sqlite: Sqlite;
  log: Pick<LogWriter, "clock">;
  history: Pick<History, "newest" | "rejections">;
  metrics: Registry;
  healthy(): boolean;
  backlog(): number;
}

/** Samples how the service and each plant are doing now, in wall time. */
export class Health {
  private readonly sources: HealthSources;
  private readonly standingOf: (plant: string) => Standing;
  private counted: { position: number; at: number };

  constructor(sources: HealthSources) {
    this.sources = sources;
    this.standingOf = standingsAt(sources.sqlite, lastPosition(sources.sqlite, "events"));
    this.counted = { position: lastPosition(sources.sqlite, "log"), at: performance.now() };
  }

  take(plant: string, event: TwinEvent): void {
    this.standingOf(plant).take(event);
  }

  async sample(time: number): Promise<Point[]> {
    const { plants, history, metrics, healthy, backlog } = this.sources;
    const rates = this.readingRates();
    const rejections = history.rejections();
    const byPlant = new Map<string | null, Rejection[]>();
    for (const rejection of rejections)
      if (!byPlant.get(rejection.plant)?.push(rejection)) byPlant.set(rejection.plant, [rejection]);

    const ofPlants = plants.map((plant): Point => {
      const standing = this.standingOf(plant);
      const fields = {
        ...standing.fields(),
        ...rejectionFields(byPlant.get(plant) ?? []),
        readingsPerMinute: rates.get(plant) ?? 0,
        lagSeconds: this.lag(plant, standing),
      };
      return { measurement: "health", time, tags: { plant }, fields };
    });
    const fields = {
      schema: SCHEMA_VERSION,
      healthy: Number(healthy()),
      backlog: backlog(),
      memoryBytes: process.memoryUsage.rss(),
      ...rejectionFields(rejections),
    };
    return [{ measurement: "service", time, tags: {}, fields }, ...ofPlants, ...(await metricPoints(metrics, time))];
  }

  /** Since the sample before. */
  private readingRates(): Map<string, number> {
    const { sqlite } = this.sources;
    const { position, at } = this.counted;
    this.counted = { position: lastPosition(sqlite, "log"), at: performance.now() };
    const sql = "SELECT plant, count(sensor) AS readings FROM log WHERE position > ? GROUP BY +plant";
    const rows = sqlite.all<{ plant: string; readings: number }>(sql, position);
    return new Map(rows.map(({ plant, readings }) => [plant, (readings * MINUTE) / (this.counted.at - at)]));
  }

  /** A twin that waits for readings says nothing, and is not behind. */
  private lag(plant: string, { status }: Standing): number {
    const { now } = this.sources.log.clock(plant);
    const newest = this.sources.history.newest(plant);
    return now === null || newest === undefined || status.state === "waiting" ? 0 : Math.max(now - newest, 0) / SECOND;
  }
}

/** `rejections` come newest first. */
function rejectionFields(rejections: Rejection[]): Point["fields"] {
  return { rejected: rejections.reduce((sum, { count }) => sum + count, 0), rejectedFor: rejections[0]?.reason ?? "" };
}

/** Of a histogram, the sum and the count. Its buckets would multiply the series. */
async function metricPoints(metrics: Registry, time: number): Promise<Point[]> {
  return (await metrics.getMetricsAsJSON()).flatMap(({ name, values }) =>
    values.flatMap(({ labels, value, ...part }): Point[] => {
      const metric = (part as { metricName?: string }).metricName ?? name;
      return "le" in labels ? [] : [{ measurement: "metric", time, tags: { ...labels, metric }, fields: { value } }];
    }),
  );
}

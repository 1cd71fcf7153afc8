import { asTag, type Measurement } from "../../history/influx/schema.ts";

export const DATA_SOURCE = { type: "influxdb", uid: "sludgetwin" };

export const OF_PLANT = '"plant" =~ /^$plant$/';

export interface Select {
  from: Measurement;
  /** Expressions, by the name that the screen shows. */
  columns: Record<string, string>;
  where?: string[];
  /** `range` is the dashboard's, and the default. `now` is the last few minutes, whatever the range. */
  during?: "range" | "now" | "all time";
  /** Sums up for each interval that Grafana can draw. An empty one gives a gap. */
  perInterval?: boolean;
  /** Tags, or `*` for all. */
  by?: string[];
  /** So many rows of each series, the newest first. */
  newest?: number;
}

const SPANS = { range: ["$timeFilter"], now: ["time > now() - 5m"], "all time": [] };

/** The SDK has no builder for InfluxQL. Users' text enters only through `tagIs`. */
export function select({ from, columns, where = [], during = "range", perInterval, by = [], newest }: Select): string {
  const conditions = [...where, ...SPANS[during]];
  const groups = [...(perInterval ? ["time($__interval)"] : []), ...by.map((tag) => (tag === "*" ? tag : `"${tag}"`))];
  return [
    `SELECT ${Object.entries(columns)
      .map(([name, expression]) => `${expression} AS "${name}"`)
      .join(", ")} FROM "${from}"`,
    conditions.length > 0 && `WHERE ${conditions.join(" AND ")}`,
    groups.length > 0 && `GROUP BY ${groups.join(", ")}`,
    perInterval && "fill(null)",
    newest && `ORDER BY time DESC LIMIT ${newest}`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function tagValues(from: Measurement, tag: string, where?: string): string {
  return `SHOW TAG VALUES FROM "${from}" WITH KEY = "${tag}"${where ? ` WHERE ${where}` : ""}`;
}

/** Grafana replaces `$name` and `[[name]]` even between quotes. A pattern can spell such signs by their numbers. */
export function tagIs(tag: string, name: string): string {
  const value = asTag(name);
  if (/^[\p{L}\p{N} ._-]+$/u.test(value)) return `"${tag}" = '${value}'`;
  const spelt = value.replace(/[^\p{L}\p{N}_]/gu, (sign) => `\\x{${sign.codePointAt(0)?.toString(16)}}`);
  return `"${tag}" =~ /^${spelt}$/`;
}

export interface Query extends Select {
  /** The tag that names each series. Without one, the columns do. */
  namedBy?: string;
}

/** A query as Grafana's InfluxDB data source takes it. */
export function target(query: Query, refId: string, resultFormat: "time_series" | "table"): object {
  const isNamed = resultFormat === "time_series" && !query.by?.includes("*");
  const alias = isNamed && { alias: query.namedBy ? `$tag_${query.namedBy}` : "$col" };
  return { refId, datasource: DATA_SOURCE, rawQuery: true, query: select(query), resultFormat, ...alias };
}

import { type Dashboard, type Panel, VariableSort } from "@grafana/grafana-foundation-sdk/dashboard";
import { MINUTE } from "../../../plant/time.ts";
import { FLEET, fleetBoard, PIPELINE, queryVariable } from "../board.ts";
import { timeline, timeSeries } from "../charts.ts";
import { OF_PLANT, type Query, tagValues } from "../influxql.ts";
import { link } from "../links.ts";
import { COLOURS, valueMap } from "../style.ts";
import { NO_WORD, table } from "../summaries.ts";

/** Samples come every 15 s, so a longer pause is an outage, and shows as a gap. */
const BRIDGES = MINUTE;
export const LAG_LIMIT_MINUTES = 60;

const chart = (title: string, unit: string, query: Query, about?: string, limit?: number): Panel =>
  timeSeries({ title, unit, about, limit, queries: [{ ...query, perInterval: true }], bridges: BRIDGES });

const byPlant = (expression: string): Query => ({
  from: "health",
  columns: { Figure: expression },
  where: [OF_PLANT],
  by: ["plant"],
  namedBy: "plant",
});

const ofService = (name: string, expression: string): Query => ({ from: "service", columns: { [name]: expression } });

export function pipeline(): Dashboard {
  const storing = timeline({
    title: "The service",
    about: "A gap means that the service or InfluxDB was down.",
    query: { ...ofService("Health", 'min("healthy")'), perInterval: true },
    mappings: valueMap([
      [1, "healthy", COLOURS.calm],
      [0, "unhealthy", COLOURS.critical],
    ]),
    bridges: BRIDGES,
  });
  const columns = {
    "Lag (min)": 'last("lagSeconds") / 60',
    "Readings a minute": 'mean("readingsPerMinute")',
    "Rejected in all": 'last("rejected")',
    "Newest reason": 'last("rejectedFor")',
    Twin: 'last("status")',
  };
  const plants = table({
    title: "Plants now",
    query: { from: "health", columns, where: [OF_PLANT], during: "now", by: ["plant"] },
    timeless: true,
    sortedBy: "Lag (min)",
    empty: NO_WORD,
  });
  const charts = [
    chart(
      "Twin lag",
      "min",
      byPlant('max("lagSeconds") / 60'),
      "Plant time less the time of the twin's newest event. Up to one step, 15 minutes, is normal.",
      LAG_LIMIT_MINUTES,
    ),
    chart("Readings stored", "1/min", byPlant('mean("readingsPerMinute")')),
    chart(
      "Rejected messages, in all",
      "-",
      ofService("Rejected", 'max("rejected")'),
      "Also those that name no known plant.",
    ),
    chart("Waiting for InfluxDB", "-", ofService("Log entries and events", 'max("backlog")')),
    chart("Memory", "MB", ofService("Resident", 'max("memoryBytes") / 1000000')),
    chart(
      "$metric",
      "-",
      { from: "metric", columns: { last: 'last("value")' }, where: ['"metric" =~ /^$metric$/'], by: ["*"] },
      "Any of the service's Prometheus metrics.",
    ),
  ];
  const metric = queryVariable("metric", "Metric", tagValues("metric", "metric"), VariableSort.AlphabeticalAsc);
  return fleetBoard(PIPELINE, "Pipeline health", [link("Fleet", `/d/${FLEET}`)], {
    from: "now-6h",
    variables: [metric.build()],
    strips: [
      { panels: [storing], height: 4 },
      { panels: charts, height: 8, across: 3 },
      { panels: [plants], height: 9 },
    ],
  });
}

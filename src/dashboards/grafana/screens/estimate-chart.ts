import type { Panel } from "@grafana/grafana-foundation-sdk/dashboard";
import { BAND, timeSeries } from "../charts.ts";
import { OF_PLANT, tagIs } from "../influxql.ts";
import type { Estimated } from "../outline.ts";
import { COLOURS } from "../style.ts";
import { literal } from "../text.ts";

export function estimateChart({ name, title = name, unit, longestPause, isWatched }: Estimated): Panel {
  const columns = { Estimate: 'mean("value")', ...BAND, ...(isWatched && { Healthy: 'mean("healthy")' }) };
  const where = [OF_PLANT, tagIs("parameter", name), '"identifiable" = true'];
  return timeSeries({
    title: literal(title),
    about: "With its 95 % interval. It is left out while the sensors cannot pin it down.",
    unit,
    queries: [{ from: "estimate", columns, where, perInterval: true }],
    colours: { Estimate: COLOURS.twin, Healthy: COLOURS.calm },
    dashed: ["Healthy"],
    band: COLOURS.twin,
    empty: "Not identifiable in this time range",
    bridges: longestPause,
  });
}

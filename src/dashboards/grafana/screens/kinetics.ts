import type { Dashboard, Panel } from "@grafana/grafana-foundation-sdk/dashboard";
import { DAY } from "../../../plant/time.ts";
import { plantBoard } from "../board.ts";
import { BAND, timeline, timeSeries } from "../charts.ts";
import type { Design } from "../design.ts";
import { OF_PLANT, tagIs } from "../influxql.ts";
import type { Outline } from "../outline.ts";
import { COLOURS, coloursOf } from "../style.ts";
import { table } from "../summaries.ts";
import { literal } from "../text.ts";
import { respirogramStructure } from "./respirometer.ts";

export function kinetics(design: Design, console: string): Dashboard {
  const status = timeline({
    title: "The twin",
    query: { from: "state", columns: { Status: 'last("status")' }, where: [OF_PLANT], perInterval: true },
    mappings: coloursOf({
      tracking: COLOURS.calm,
      learning: COLOURS.unsure,
      waiting: COLOURS.shelved,
      "model-only": COLOURS.warning,
    }),
  });
  return plantBoard("kinetics", design, console, {
    from: "now-14d",
    strips: [
      { panels: design.estimates.map(estimateChart), height: 8 },
      { panels: design.hasRivals ? rivalry() : [], height: 6 },
      { panels: [...(design.hasRespirometer ? [respirogramStructure()] : []), status], height: 5, across: 1 },
    ],
  });
}

export function estimateChart({ name, unit, isDaily, isWatched }: Outline["estimates"][number]): Panel {
  const columns = { Estimate: 'mean("value")', ...BAND, ...(isWatched && { Healthy: 'mean("healthy")' }) };
  const where = [OF_PLANT, tagIs("parameter", name), '"identifiable" = true'];
  return timeSeries({
    title: literal(name),
    about: "With its 95 % interval. It is left out while the sensors cannot pin it down.",
    unit,
    queries: [{ from: "estimate", columns, where, perInterval: true }],
    colours: { Estimate: COLOURS.twin, Healthy: COLOURS.calm },
    dashed: ["Healthy"],
    band: COLOURS.twin,
    empty: "Not identifiable in this time range",
    ...(isDaily && { bridges: 2.5 * DAY, pointsFor: ["Estimate"] }),
  });
}

function rivalry(): Panel[] {
  return [
    timeline({
      title: "Model structure",
      about: "The candidate that predicts the readings best.",
      query: { from: "state", columns: { Selected: 'last("structure")' }, where: [OF_PLANT], perInterval: true },
    }),
    table({
      title: "Evidence at the last change",
      about: "The recent log-likelihood of the readings, less a penalty for each parameter. The best has 0.",
      query: {
        from: "evidence",
        columns: { Evidence: 'last("value")' },
        where: [OF_PLANT],
        during: "all time",
        by: ["candidate"],
      },
      sortedBy: "Evidence",
      empty: "No structure has been selected yet",
    }),
  ];
}

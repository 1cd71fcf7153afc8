import type { Dashboard, Panel } from "@grafana/grafana-foundation-sdk/dashboard";
import { plantBoard } from "../board.ts";
import { timeline } from "../charts.ts";
import type { Design } from "../design.ts";
import { OF_PLANT } from "../influxql.ts";
import { COLOURS, coloursOf } from "../style.ts";
import { table } from "../summaries.ts";
import { estimateChart } from "./estimate-chart.ts";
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

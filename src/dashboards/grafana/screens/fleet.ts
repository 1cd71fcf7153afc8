import type { Dashboard, Panel } from "@grafana/grafana-foundation-sdk/dashboard";
import { FLEET, fleetBoard, PIPELINE, screenLink, screensOf } from "../board.ts";
import { timeline } from "../charts.ts";
import { type Design, labelOf } from "../design.ts";
import { OF_PLANT } from "../influxql.ts";
import { incidentsInConsole, link, plantInConsole } from "../links.ts";
import { LEVEL_NAMES } from "../style.ts";
import { NO_WORD, table, tiles } from "../summaries.ts";
import { inUrl } from "../text.ts";
import { alertList } from "./incidents.ts";

/** Above this many plants, a design's tiles take a line of their own. */
const FEW = 3;

export function fleet(designs: Design[], console: string): Dashboard {
  const ofRow = inUrl("__data.fields.plant");
  const links = [
    link("Console", plantInConsole(console, ofRow)),
    link("Replay incidents", incidentsInConsole(console, ofRow)),
  ];
  const tilesOf = (design: Design): Panel => {
    const screens = screensOf(design).map((screen) => screenLink(screen, design, inUrl("__field.labels.plant")));
    return tiles(labelOf(design), `"plant" =~ /^(${design.plants.join("|")})$/`, screens);
  };
  const now = table({
    title: "Now, the worst first",
    query: {
      from: "health",
      columns: {
        State: 'last("level")',
        "What is going on": 'last("message")',
        Critical: 'last("critical")',
        Warnings: 'last("warning")',
        Twin: 'last("status")',
      },
      where: [OF_PLANT],
      during: "now",
      by: ["plant"],
    },
    timeless: true,
    marked: { column: "State", mappings: LEVEL_NAMES },
    linked: { column: "plant", links },
    wraps: "What is going on",
    sortedBy: "State",
    empty: NO_WORD,
  });
  const past = timeline({
    title: "Over time",
    query: {
      from: "state",
      columns: { Level: 'max("level")' },
      where: [OF_PLANT],
      perInterval: true,
      by: ["plant"],
      namedBy: "plant",
    },
    mappings: LEVEL_NAMES,
  });
  const count = designs.reduce((sum, { plants }) => sum + plants.length, 0);
  const height = Math.min(4 + count, 16);
  return fleetBoard(
    FLEET,
    "Fleet overview",
    [link("Pipeline health", `/d/${PIPELINE}`), link("Console", `${console}/`)],
    {
      from: "now-7d",
      strips: [
        { panels: designs.filter(({ plants }) => plants.length <= FEW).map(tilesOf), height: 4, across: 4 },
        ...designs
          .filter(({ plants }) => plants.length > FEW)
          .map((design) => ({
            panels: [tilesOf(design)],
            height: Math.min(2 + 2 * Math.ceil(design.plants.length / 10), 24),
          })),
        { panels: [now, past], height, across: 1 },
        { panels: [alertList(links)], height: 10 },
      ],
    },
  );
}

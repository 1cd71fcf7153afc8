import type { Dashboard, DashboardLink, Panel } from "@grafana/grafana-foundation-sdk/dashboard";
import { plantBoard } from "../board.ts";
import { timeline } from "../charts.ts";
import type { Design } from "../design.ts";
import { OF_PLANT } from "../influxql.ts";
import { incidentsInConsole, link } from "../links.ts";
import { COLOURS, coloursOf, LEVEL_NAMES } from "../style.ts";
import { table } from "../summaries.ts";
import { inUrl } from "../text.ts";
import { estimateChart } from "./estimate-chart.ts";
import { presentState } from "./present-state.ts";
import { inhibitionChart } from "./respirometer.ts";

const NO_ALERTS = "No alerts in this time range";
const MOST_ROWS = 500;

export function incidents(design: Design, console: string): Dashboard {
  const kinds = timeline({
    title: "Alerts by kind",
    query: {
      from: "condition",
      columns: { Level: 'max("level")' },
      where: [OF_PLANT],
      perInterval: true,
      by: ["kind"],
      namedBy: "kind",
    },
    mappings: LEVEL_NAMES,
    empty: NO_ALERTS,
  });
  const evidence = [
    ...design.estimates.slice(0, 1).map(estimateChart),
    ...(design.hasRespirometer ? [inhibitionChart()] : []),
  ];
  return plantBoard("incidents", design, console, {
    from: "now-14d",
    strips: [
      presentState(console),
      { panels: [kinds], height: 7 },
      { panels: [alertList([link("Replay in the console", incidentsInConsole(console, inUrl("plant")))])], height: 9 },
      { panels: evidence, height: 8 },
      { panels: design.hasAdvice ? [options()] : [], height: 7 },
      { panels: [handling()], height: 9 },
    ],
  });
}

export function alertList(links: DashboardLink[]): Panel {
  const columns = {
    plant: '"plant"',
    Severity: '"severity"',
    State: '"state"',
    Kind: '"kind"',
    Subject: '"subject"',
    Message: '"message"',
  };
  return table({
    title: "Alerts, the newest first",
    query: { from: "alert", columns, where: [OF_PLANT], newest: MOST_ROWS },
    marked: { column: "State", mappings: coloursOf({ firing: COLOURS.critical, resolved: COLOURS.calm }) },
    wraps: "Message",
    linked: { column: "plant", links },
    empty: NO_ALERTS,
  });
}

function options(): Panel {
  const columns = {
    Advised: '"advised"',
    "Peak NH4-N (mg/l)": '"peakAmmonium"',
    "Untreated COD (kg)": '"untreatedCod"',
    "Untreated N (kg)": '"untreatedNitrogen"',
    "Days to recover": '"daysToRecover"',
    "Basin full after (h)": '"basinHours"',
    "Act by (UTC)": '"actBy"',
  };
  return table({
    title: "Protective options, as last advised in this time range",
    query: { from: "advice", columns, where: [OF_PLANT], by: ["action"], newest: 1 },
    sortedBy: "Advised",
    empty: "No advice in this time range",
  });
}

function handling(): Panel {
  const columns = {
    Change: '"change"',
    State: '"state"',
    Kind: '"kind"',
    Subject: '"subject"',
    By: '"by"',
    Note: '"note"',
  };
  return table({
    title: "Alarm handling",
    query: { from: "alarm", columns, where: [OF_PLANT], newest: MOST_ROWS },
    wraps: "Note",
    empty: NO_ALERTS,
  });
}

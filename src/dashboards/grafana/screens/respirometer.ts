import { type Dashboard, type Panel, VariableSort } from "@grafana/grafana-foundation-sdk/dashboard";
import { DAY } from "../../../plant/time.ts";
import { plantBoard, queryVariable } from "../board.ts";
import { timeline, timeSeries, trend } from "../charts.ts";
import type { Design } from "../design.ts";
import { OF_PLANT, select } from "../influxql.ts";
import { RESPIROMETER_ESTIMATES } from "../outline.ts";
import { COLOURS, coloursOf } from "../style.ts";
import { table } from "../summaries.ts";
import { estimateChart } from "./estimate-chart.ts";

const STRUCTURES = coloursOf({
  "double-monod": COLOURS.calm,
  "single-monod": COLOURS.warning,
  unusable: COLOURS.unsure,
});

export function respirometer(design: Design, console: string): Dashboard {
  const injections = select({
    from: "respirogram",
    columns: { injected: '"injected"' },
    where: [OF_PLANT],
    newest: 500,
  });
  const curve = trend({
    title: "The respirogram of $injected, with its fit",
    unit: "mg/l",
    queries: [
      {
        from: "curve",
        columns: { Minutes: '"minutes"', Measured: '"measured"', Fitted: '"fitted"' },
        where: [OF_PLANT, '"injected" =~ /^$injected$/'],
        during: "all time",
      },
    ],
    colours: { Measured: COLOURS.measured, Fitted: COLOURS.twin },
  });
  return plantBoard("respirometer", design, console, {
    from: "now-7d",
    variables: [queryVariable("injected", "Injection (UTC)", injections, VariableSort.AlphabeticalDesc).build()],
    strips: [
      { panels: [respirogramStructure()], height: 5 },
      { panels: [curve, inhibitionChart()], height: 9 },
      {
        panels: [
          ...RESPIROMETER_ESTIMATES.map(estimateChart),
          figures("sample", "Short-term BOD of the samples", "mg/l", { stBOD: "stBOD" }),
        ],
        height: 8,
      },
      { panels: [respirogramList()], height: 10 },
    ],
  });
}

export function respirogramStructure(): Panel {
  return timeline({
    title: "Structure of the calibration respirograms",
    about: "Double Monod shows heterotrophs and nitrifiers. Single Monod shows only one of them.",
    query: { from: "respirogram", columns: { Structure: '"structure"' }, where: [OF_PLANT, `"kind" = 'calibration'`] },
    mappings: STRUCTURES,
  });
}

export function inhibitionChart(): Panel {
  const fields = { "Peak slope": "slopeInhibition", "Peak height": "heightInhibition", "Peak area": "areaInhibition" };
  return figures("calibration", "Inhibition since the calibration before", "%", fields);
}

function figures(kind: "calibration" | "sample", title: string, unit: string, fields: Record<string, string>): Panel {
  const columns = Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, `"${field}"`]));
  return timeSeries({
    title,
    unit,
    queries: [{ from: "respirogram", columns, where: [OF_PLANT, `"kind" = '${kind}'`] }],
    bridges: DAY,
    pointsFor: Object.keys(fields),
  });
}

function respirogramList(): Panel {
  const thetas = Object.fromEntries([1, 2, 3, 4, 5, 6].map((n) => [`θ${n}`, `"theta${n}"`]));
  const columns = {
    Kind: '"kind"',
    Structure: '"structure"',
    ...thetas,
    stBOD: '"stBOD"',
    kLa: '"kLa"',
    Fault: '"fault"',
  };
  return table({
    title: "Respirograms, in mg/l and minutes",
    query: { from: "respirogram", columns, where: [OF_PLANT], newest: 500 },
    marked: { column: "Structure", mappings: STRUCTURES },
    empty: "No respirogram in this time range",
  });
}

import { GraphThresholdsStyleMode, VisibilityMode } from "@grafana/grafana-foundation-sdk/common";
import type { Panel, ValueMapping } from "@grafana/grafana-foundation-sdk/dashboard";
import { PanelBuilder as Timeline } from "@grafana/grafana-foundation-sdk/statetimeline";
import { PanelBuilder as TimeSeries } from "@grafana/grafana-foundation-sdk/timeseries";
import { PanelBuilder as Trend } from "@grafana/grafana-foundation-sdk/trend";
import { HOUR } from "../../plant/time.ts";
import { type Query, target } from "./influxql.ts";
import { COLOURS, colour, DASHED, forSeries, given, grafanaUnit, onlyFor } from "./style.ts";

/** The columns that `band` draws between. */
export const BAND = { "95 % low": 'min("low")', "95 % high": 'max("high")' };
const [LOW, HIGH] = Object.keys(BAND);

const LEGEND = { showLegend: true, displayMode: "list", placement: "bottom", calcs: [] };
const TOOLTIP = { mode: "multi", sort: "none" };

export interface Chart {
  title: string;
  about?: string;
  unit: string;
  queries: Query[];
  /** By series. */
  colours?: Record<string, string>;
  dashed?: string[];
  /** The colour of the band, where a query has BAND's columns. */
  band?: string;
  limit?: number;
  /** The longest pause, in milliseconds, that a line is drawn across. */
  bridges?: number;
  /** The series whose points are marked. A lone point draws no line. */
  pointsFor?: string[];
  /** What an empty panel says. */
  empty?: string;
}

export function timeSeries(chart: Chart): Panel {
  const {
    title,
    about,
    unit,
    queries,
    colours = {},
    dashed,
    band,
    limit,
    bridges = 1.5 * HOUR,
    pointsFor,
    empty,
  } = chart;
  const panel = new TimeSeries()
    .title(title)
    .targets(queries.map((query, i) => given(target(query, "ABCDEF"[i], "time_series"))))
    .unit(grafanaUnit(unit))
    .colorScheme(given({ mode: "palette-classic" }))
    .lineWidth(2)
    .spanNulls(bridges)
    .showPoints(pointsFor ? VisibilityMode.Always : VisibilityMode.Auto)
    .pointSize(4)
    .legend(given(LEGEND))
    .tooltip(given(TOOLTIP))
    .overrides(Object.entries(colours).map(([name, shade]) => forSeries([name], colour(shade))));
  if (about) panel.description(about);
  if (empty) panel.noValue(empty);
  if (pointsFor) panel.withOverride(onlyFor(pointsFor, "custom.showPoints"));
  if (dashed) panel.withOverride(forSeries(dashed, DASHED));
  if (band) {
    const unlisted = { id: "custom.hideFrom", value: { legend: true, tooltip: false, viz: false } };
    panel.fillBelowTo(LOW).withOverride(onlyFor([HIGH], "custom.fillBelowTo"));
    panel.withOverride(forSeries([LOW, HIGH], colour(`semi-dark-${band}`), unlisted, { id: "custom.lineWidth" }));
  }
  if (limit !== undefined) {
    const steps = [
      { value: null, color: "transparent" },
      { value: limit, color: COLOURS.critical },
    ];
    panel
      .thresholds(given({ mode: "absolute", steps }))
      .thresholdsStyle(given({ mode: GraphThresholdsStyleMode.Dashed }));
    // Keeps the limit in view while the plant is far from it.
    panel.axisSoftMin(Math.min(limit, 0)).axisSoftMax(1.1 * limit);
  }
  return panel.build();
}

/** Against the query's first column, which must rise. */
export function trend({ title, unit, queries: [query], colours = {} }: Chart): Panel {
  const [x, ...ys] = Object.keys(query.columns);
  return new Trend()
    .title(title)
    .withTarget(given(target(query, "A", "table")))
    .withTransformation({ id: "filterFieldsByName", options: { include: { names: [x, ...ys] } } })
    .xField(x)
    .unit(grafanaUnit(unit))
    .legend(given(LEGEND))
    .tooltip(given(TOOLTIP))
    .overrides([
      onlyFor(ys, "unit"),
      ...Object.entries(colours).map(([name, shade]) => forSeries([name], colour(shade))),
    ])
    .build();
}

export interface States {
  title: string;
  about?: string;
  query: Query;
  mappings?: ValueMapping[];
  /** The longest pause, in milliseconds, through which a state is taken to hold. */
  bridges?: number;
  empty?: string;
}

/** Each state is written out in its bar, so that none rests on colour alone. */
export function timeline({ title, about, query, mappings, bridges = 1.5 * HOUR, empty }: States): Panel {
  const panel = new Timeline()
    .title(title)
    .withTarget(given(target(query, "A", "time_series")))
    .colorScheme(given(mappings ? { mode: "fixed", fixedColor: COLOURS.calm } : { mode: "palette-classic" }))
    .mappings(mappings ?? [])
    .mergeValues(true)
    .showValue(VisibilityMode.Auto)
    .fillOpacity(80)
    .spanNulls(bridges)
    .legend(given(LEGEND))
    .tooltip(given({ mode: "single", sort: "none" }));
  if (about) panel.description(about);
  if (empty) panel.noValue(empty);
  return panel.build();
}

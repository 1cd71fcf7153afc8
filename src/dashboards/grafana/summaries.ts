import {
  BigValueColorMode,
  BigValueGraphMode,
  BigValueTextMode,
  FieldTextAlignment,
} from "@grafana/grafana-foundation-sdk/common";
import type { DashboardLink, Panel, ValueMapping } from "@grafana/grafana-foundation-sdk/dashboard";
import { PanelBuilder as Stat } from "@grafana/grafana-foundation-sdk/stat";
import { PanelBuilder as Table } from "@grafana/grafana-foundation-sdk/table";
import { type Query, target } from "./influxql.ts";
import { COLOURS, forSeries, given, LEVEL_NAMES, onlyFor } from "./style.ts";

export const NO_WORD = "No word from the service for five minutes";

/** In pixels. */
const NARROW = 165;

export interface Listing {
  title: string;
  about?: string;
  query: Query;
  /** Leaves the time out, for a query that sums up. */
  timeless?: boolean;
  /** A column to colour and name its values. */
  marked?: { column: string; mappings: ValueMapping[] };
  linked?: { column: string; links: DashboardLink[] };
  /** A column of long text, which gets the room that the others leave. */
  wraps?: string;
  /** The column to sort on, the highest first. */
  sortedBy?: string;
  empty: string;
}

export function table({ title, about, query, timeless, marked, linked, wraps, sortedBy, empty }: Listing): Panel {
  const columns = [...(timeless ? [] : ["Time"]), ...(query.by ?? []), ...Object.keys(query.columns)];
  // The data source gives tags in no fixed order.
  const order = Object.fromEntries(columns.map((name, i) => [name, i]));
  const panel = new Table()
    .title(title)
    .withTarget(given(target(query, "A", "table")))
    .withTransformation({ id: "organize", options: { excludeByName: { Time: Boolean(timeless) }, indexByName: order } })
    .colorScheme(given({ mode: "fixed", fixedColor: "text" }))
    .align(FieldTextAlignment.Left)
    .inspect(true)
    .noValue(empty)
    // Says `empty` for the whole panel, and not in each empty cell.
    .overrides([onlyFor([], "noValue")]);
  if (about) panel.description(about);
  if (sortedBy) panel.sortBy([given({ displayName: sortedBy, desc: true })]);
  if (wraps) {
    panel.width(NARROW);
    panel.withOverride(
      forSeries([wraps], { id: "custom.width" }, { id: "custom.cellOptions", value: { type: "auto", wrapText: true } }),
    );
  }
  if (marked) {
    panel.mappings(marked.mappings).withOverride(onlyFor([marked.column], "mappings"));
    panel.withOverride(forSeries([marked.column], { id: "custom.cellOptions", value: { type: "color-text" } }));
  }
  if (linked) panel.dataLinks(linked.links.map((each) => given(each))).withOverride(onlyFor([linked.column], "links"));
  return panel.build();
}

/** A tile for each plant that `where` picks, which says how much attention it needs now. */
export function tiles(title: string, where: string, links: DashboardLink[]): Panel {
  const query: Query = {
    from: "health",
    columns: { Level: 'last("level")' },
    where: [where],
    during: "now",
    by: ["plant"],
    namedBy: "plant",
  };
  return new Stat()
    .title(title)
    .withTarget(given(target(query, "A", "time_series")))
    .reduceOptions(given({ calcs: ["lastNotNull"], values: false, fields: "" }))
    .colorScheme(given({ mode: "fixed", fixedColor: COLOURS.unsure }))
    .mappings(LEVEL_NAMES)
    .colorMode(BigValueColorMode.BackgroundSolid)
    .graphMode(BigValueGraphMode.None)
    .textMode(BigValueTextMode.ValueAndName)
    .noValue(NO_WORD)
    .dataLinks(links.map((each) => given(each)))
    .build();
}

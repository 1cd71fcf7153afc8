import {
  type AnnotationQuery,
  CustomVariableBuilder,
  type Dashboard,
  DashboardBuilder,
  DashboardCursorSync,
  type DashboardLink,
  type Panel,
  QueryVariableBuilder,
  type VariableModel,
  VariableRefresh,
  VariableSort,
} from "@grafana/grafana-foundation-sdk/dashboard";
import { type Design, labelOf, type Screen, uidOf } from "./design.ts";
import { DATA_SOURCE, OF_PLANT, select, tagValues } from "./influxql.ts";
import { incidentsInConsole, link, plantInConsole } from "./links.ts";
import { COLOURS, given } from "./style.ts";
import { inUrl } from "./text.ts";

export const FLEET = "sludgetwin-fleet";
export const PIPELINE = "sludgetwin-pipeline";

const COLUMNS = 24;
const TITLES: Record<Screen, string> = {
  live: "Live plant",
  kinetics: "Kinetics and structure",
  respirometer: "Respirometer",
  incidents: "Incidents",
};

/** Panels of one height, `across` to a line. Those of a last, shorter line grow to fill it. */
export interface Strip {
  panels: Panel[];
  height: number;
  across?: 1 | 2 | 3 | 4;
  /** Of 24 columns, where they are not to share a line evenly. */
  widths?: number[];
}

export interface Board {
  from: string;
  to?: string;
  variables?: VariableModel[];
  strips: Strip[];
}

interface Heading {
  uid: string;
  title: string;
  timezone: string;
  links: DashboardLink[];
  annotations: AnnotationQuery[];
}

export function screensOf({ hasRespirometer, estimates }: Design): Screen[] {
  const has = {
    live: true,
    kinetics: estimates.length > 0,
    respirometer: hasRespirometer,
    incidents: true,
  };
  return (Object.keys(TITLES) as Screen[]).filter((screen) => has[screen]);
}

export function screenLink(screen: Screen, design: Design, plant: string): DashboardLink {
  return link(TITLES[screen], `/d/${uidOf(screen, design)}?var-plant=${plant}`);
}

/** A dashboard of one plant at a time, on that plant's clock. */
export function plantBoard(screen: Screen, design: Design, console: string, board: Board): Dashboard {
  const [first] = design.plants;
  const plant = new CustomVariableBuilder("plant")
    .label("Plant")
    .values(design.plants.join(","))
    .options(design.plants.map((name) => ({ text: name, value: name, selected: name === first })))
    .current({ text: first, value: first })
    .allowCustomValue(false);
  const links = [
    link("Fleet", `/d/${FLEET}`),
    ...screensOf(design).flatMap((other) => (other === screen ? [] : screenLink(other, design, inUrl("plant")))),
    link("Console", plantInConsole(console, inUrl("plant"))),
    link("Replay incidents", incidentsInConsole(console, inUrl("plant"))),
  ];
  const heading = {
    uid: uidOf(screen, design),
    title: `${TITLES[screen]}: ${labelOf(design)}`,
    timezone: design.timezone,
  };
  return assemble(
    { ...heading, links, annotations: [alertMarks()] },
    { ...board, variables: [plant.build(), ...(board.variables ?? [])] },
  );
}

/** A dashboard of all plants, on the viewer's clock. */
export function fleetBoard(uid: string, title: string, links: DashboardLink[], board: Board): Dashboard {
  const plant = queryVariable("plant", "Plant", tagValues("health", "plant"), VariableSort.AlphabeticalAsc)
    .multi(true)
    .includeAll(true)
    .allValue(".*")
    .current({ text: ["All"], value: ["$__all"] });
  return assemble(
    { uid, title, timezone: "browser", links, annotations: [] },
    { ...board, variables: [plant.build(), ...(board.variables ?? [])] },
  );
}

export function queryVariable(name: string, label: string, query: string, sort: VariableSort): QueryVariableBuilder {
  return new QueryVariableBuilder(name)
    .label(label)
    .datasource(DATA_SOURCE)
    .query(query)
    .sort(sort)
    .refresh(VariableRefresh.OnTimeRangeChanged)
    .allowCustomValue(false);
}

function alertMarks(): AnnotationQuery {
  const columns = { text: '"html"', kind: '"kind"', severity: '"severity"' };
  const query = select({ from: "alert", columns, where: [OF_PLANT, `"state" = 'firing'`], newest: 500 });
  const target = {
    refId: "Anno",
    query,
    rawQuery: true,
    fromAnnotations: true,
    textColumn: "text",
    tagsColumn: "kind,severity",
  };
  return {
    name: "Alerts",
    datasource: DATA_SOURCE,
    enable: true,
    iconColor: COLOURS.critical,
    target: target as object as AnnotationQuery["target"],
  };
}

function assemble(
  { uid, title, timezone, links, annotations }: Heading,
  { from, to = "now", variables = [], strips }: Board,
): Dashboard {
  const dashboard = new DashboardBuilder(title)
    .uid(uid)
    .tags(["sludgetwin"])
    .timezone(timezone)
    .time({ from, to })
    .refresh("1m")
    .tooltip(DashboardCursorSync.Crosshair)
    .variables(variables.map((variable) => given(variable)))
    .annotations(annotations.map((annotation) => given(annotation)))
    .links(links.map((each) => given(each)));
  return { ...dashboard.build(), panels: laidOut(strips) };
}

function laidOut(strips: Strip[]): Panel[] {
  const placed: Panel[] = [];
  let y = 0;
  for (const { panels, height: h, across = 2, widths } of strips)
    for (let first = 0; first < panels.length; first += across, y += h) {
      const line = panels.slice(first, first + across);
      let x = 0;
      for (const [i, panel] of line.entries()) {
        const w = widths?.[i] ?? COLUMNS / line.length;
        placed.push({ ...panel, id: placed.length + 1, datasource: DATA_SOURCE, gridPos: { x, y, w, h } });
        x += w;
      }
    }
  return placed;
}

import { type Dashboard, type Panel, VariableSort } from "@grafana/grafana-foundation-sdk/dashboard";
import { DAY } from "../../../plant/time.ts";
import { plantBoard, queryVariable } from "../board.ts";
import { BAND, timeSeries } from "../charts.ts";
import type { Design } from "../design.ts";
import { OF_PLANT, type Query, tagIs, tagValues } from "../influxql.ts";
import type { Outline, Quantity } from "../outline.ts";
import { COLOURS } from "../style.ts";
import { literal } from "../text.ts";
import { presentState } from "./present-state.ts";

const AT_LEAD = '"minutes" =~ /^$lead$/';
const USUAL_LEAD = "120";
const ABOUT_FORECAST = "The forecast stands at the time that it is for, with its 95 % band.";

export function live(design: Design, console: string): Dashboard {
  const probes = design.sensors.filter(({ isProbe }) => isProbe);
  const others = design.sensors.filter(({ isProbe }) => !isProbe);
  const lead = queryVariable(
    "lead",
    "Forecast, minutes ahead",
    tagValues("forecast", "minutes", OF_PLANT),
    VariableSort.NumericalAsc,
  );
  const isForecast = probes.length + design.limits.length > 0;
  return plantBoard("live", design, console, {
    from: "now-2d",
    to: "now+2h",
    variables: isForecast ? [lead.current({ text: USUAL_LEAD, value: USUAL_LEAD }).build()] : [],
    strips: [
      presentState(console),
      { panels: design.limits.map(limitChart), height: 8 },
      { panels: probes.map(probeChart), height: 8 },
      { panels: [...others.map(readingChart), ...(probes.length > 0 ? [scoreChart()] : [])], height: 7, across: 3 },
    ],
  });
}

type Sensor = Outline["sensors"][number];

const ofSensor = (name: string): string[] => [OF_PLANT, tagIs("sensor", name)];

function measured(name: string): Query {
  return {
    from: "reading",
    columns: { Measured: 'mean("value")' },
    where: [...ofSensor(name), `"quality" != 'bad'`],
    perInterval: true,
  };
}

function forecast(name: string): Query {
  return {
    from: "forecast",
    columns: { Forecast: 'mean("value")', ...BAND },
    where: [...ofSensor(name), AT_LEAD],
    perInterval: true,
  };
}

function limitChart({ name, unit, limit }: Quantity): Panel {
  return timeSeries({
    title: `${literal(name)}, limit ${limit} ${unit}`,
    about: ABOUT_FORECAST,
    unit,
    limit,
    queries: [forecast(name)],
    colours: { Forecast: COLOURS.forecast },
    band: COLOURS.forecast,
  });
}

function probeChart({ name, unit, limit, measures = "", isIrregular }: Sensor): Panel {
  const modelled: Query = {
    from: "fit",
    columns: { Twin: 'mean("modelled")' },
    where: ofSensor(name),
    perInterval: true,
  };
  return timeSeries({
    title: literal(`${name}: ${measures}`),
    about: `${ABOUT_FORECAST} Readings of bad quality are left out.`,
    unit,
    limit,
    queries: [forecast(name), modelled, measured(name)],
    colours: { Measured: COLOURS.measured, Twin: COLOURS.twin, Forecast: COLOURS.forecast },
    dashed: ["Forecast"],
    band: COLOURS.forecast,
    pointsFor: isIrregular ? ["Measured"] : undefined,
  });
}

function readingChart({ name, unit, isIrregular }: Sensor): Panel {
  return timeSeries({
    title: literal(name),
    unit,
    queries: [measured(name)],
    colours: { Measured: COLOURS.measured },
    ...(isIrregular && { bridges: 7 * DAY, pointsFor: ["Measured"] }),
  });
}

function scoreChart(): Panel {
  return timeSeries({
    title: "Forecast error over that of assuming no change",
    about: "Under 1, the forecast helps.",
    unit: "-",
    limit: 1,
    queries: [
      {
        from: "forecast",
        columns: { Score: 'mean("score")' },
        where: [OF_PLANT, AT_LEAD],
        perInterval: true,
        by: ["sensor"],
        namedBy: "sensor",
      },
    ],
    empty: "Too few forecasts have been checked yet",
  });
}

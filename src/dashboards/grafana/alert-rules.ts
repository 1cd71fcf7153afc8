import { MINUTE, SECOND } from "../../plant/time.ts";
import { DATA_SOURCE, type Query, target } from "./influxql.ts";
import { plantInConsole } from "./links.ts";
import { LAG_LIMIT_MINUTES } from "./screens/pipeline.ts";

const EXPRESSION = { type: "__expr__", uid: "__expr__" };
const LOOKS_BACK = 5 * MINUTE;
const PLANT = "{{ $labels.plant }}";

interface Rule {
  name: string;
  title: string;
  summary: string;
  severity: "warning" | "critical";
  query: Query;
  fires: [comparison: "gt" | "lt", threshold: number];
  lasting: string;
}

const ofEachPlant = (field: string): Query => ({
  from: "health",
  columns: { [field]: `last("${field}")` },
  by: ["plant"],
});

/** The twin has decided its alerts already, delays included. Grafana passes them on, and watches the watcher. */
const RULES: Rule[] = [
  {
    name: "critical",
    title: "A plant has a critical alert",
    summary: `${PLANT} has a critical alert that is not shelved.`,
    severity: "critical",
    query: ofEachPlant("critical"),
    fires: ["gt", 0],
    lasting: "0s",
  },
  {
    name: "warning",
    title: "A plant has a warning",
    summary: `${PLANT} has a warning that is not shelved.`,
    severity: "warning",
    query: ofEachPlant("warning"),
    fires: ["gt", 0],
    lasting: "0s",
  },
  {
    name: "lag",
    title: "A twin is behind its plant",
    summary: `The twin of ${PLANT} is more than ${LAG_LIMIT_MINUTES} minutes behind, so its alerts come late.`,
    severity: "warning",
    query: ofEachPlant("lagSeconds"),
    fires: ["gt", (LAG_LIMIT_MINUTES * MINUTE) / SECOND],
    lasting: "10m",
  },
  {
    name: "service",
    title: "sludgetwin is silent or unhealthy",
    summary: "sludgetwin cannot store readings, has stopped, or cannot be heard through InfluxDB.",
    severity: "critical",
    query: { from: "service", columns: { healthy: 'last("healthy")' } },
    fires: ["lt", 1],
    lasting: "2m",
  },
];

/** In the form of Grafana's provisioning files, which differs from that of its API and of the SDK. */
export function alertRules(console: string): object[] {
  return RULES.map(({ name, title, summary, severity, query, fires: [type, threshold], lasting }) => {
    const isOfPlant = query.by !== undefined;
    // Silence must not read as an all-clear, and the service's rule alone reports it.
    const withoutData = isOfPlant ? "KeepLast" : "Alerting";
    return {
      uid: `sludgetwin-${name}`,
      title,
      condition: "C",
      data: [
        step("A", DATA_SOURCE, target(query, "A", "time_series")),
        step("B", EXPRESSION, { type: "reduce", expression: "A", reducer: "last" }),
        step("C", EXPRESSION, {
          type: "threshold",
          expression: "B",
          conditions: [{ evaluator: { type, params: [threshold] } }],
        }),
      ],
      for: lasting,
      noDataState: withoutData,
      execErrState: withoutData,
      labels: { severity, source: "sludgetwin" },
      annotations: { summary, runbook_url: isOfPlant ? plantInConsole(console, PLANT) : `${console}/` },
    };
  });
}

function step(refId: string, datasource: { uid: string }, model: object): object {
  const relativeTimeRange = { from: LOOKS_BACK / SECOND, to: 0 };
  return { refId, datasourceUid: datasource.uid, relativeTimeRange, model: { ...model, refId, datasource } };
}

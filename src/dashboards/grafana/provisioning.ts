import { stringify } from "yaml";
import type { InfluxTarget } from "../../history/influx/target.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { alertRules } from "./alert-rules.ts";
import { screensOf } from "./board.ts";
import { designsOf } from "./design.ts";
import { DATA_SOURCE } from "./influxql.ts";
import { fleet } from "./screens/fleet.ts";
import { incidents } from "./screens/incidents.ts";
import { kinetics } from "./screens/kinetics.ts";
import { live } from "./screens/live.ts";
import { pipeline } from "./screens/pipeline.ts";
import { respirometer } from "./screens/respirometer.ts";
import { notFromEnvironment } from "./text.ts";

export const DASHBOARD_FOLDER = "dashboards/sludgetwin";

const NAME = "sludgetwin";
const SCREENS = { live, kinetics, respirometer, incidents };

export interface GrafanaSettings {
  /** As Grafana's server reaches it. */
  influx: InfluxTarget;
  /** As operators' browsers reach it, without a slash at the end. */
  console: string;
  /** Where Grafana's server finds these files. */
  provisioningPath: string;
}

/** The content of Grafana's provisioning folder, by path. */
export function provisioningFiles(
  models: PlantModel[],
  { influx, console, provisioningPath }: GrafanaSettings,
): Map<string, string> {
  const designs = designsOf(models);
  const dashboards = [
    fleet(designs, console),
    pipeline(),
    ...designs.flatMap((design) => screensOf(design).map((screen) => SCREENS[screen](design, console))),
  ];
  const options = { path: notFromEnvironment(`${provisioningPath}/${DASHBOARD_FOLDER}`) };
  return new Map([
    [`datasources/${NAME}.yaml`, yamlFile({ datasources: [dataSource(influx)] })],
    [
      `dashboards/${NAME}.yaml`,
      yamlFile({ providers: [{ name: NAME, type: "file", folder: NAME, updateIntervalSeconds: 30, options }] }),
    ],
    [
      `alerting/${NAME}.yaml`,
      yamlFile({ groups: [{ name: NAME, folder: NAME, interval: "30s", rules: alertRules(console) }] }),
    ],
    ...dashboards.map((dashboard): [string, string] => [
      `${DASHBOARD_FOLDER}/${dashboard.uid}.json`,
      `${JSON.stringify(dashboard, null, 2)}\n`,
    ]),
  ]);
}

/** Grafana takes the login from its own environment, so that no file holds it. */
function dataSource({ origin, database }: InfluxTarget): object {
  return {
    name: NAME,
    ...DATA_SOURCE,
    access: "proxy",
    url: notFromEnvironment(origin),
    user: "$INFLUX_USERNAME",
    jsonData: { version: "InfluxQL", dbName: notFromEnvironment(database), httpMode: "POST", timeInterval: "15s" },
    secureJsonData: { password: "$INFLUX_PASSWORD" },
  };
}

/** Grafana's parser is of YAML 1.1, where a database called `no` must be quoted. */
function yamlFile(content: object): string {
  const text = stringify({ apiVersion: 1, ...content }, { version: "1.1", aliasDuplicateObjects: false, lineWidth: 0 });
  return `# Written by sludgetwin dashboards, which will overwrite it.\n${text}`;
}

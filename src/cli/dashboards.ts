import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Command, Option } from "commander";
import type { GrafanaSettings } from "../dashboards/grafana/provisioning.ts";
import { parseTarget } from "../history/influx/target.ts";
import { PlantModel } from "../model/plant-model.ts";
import { InputError } from "../plant/input-error.ts";
import { readPlant } from "../plant/plant.ts";
import { finishWritesOnCtrlC, print, remark } from "./output.ts";

const INFLUX = "http://localhost:8086/sludgetwin";

const HELP = `
Grafana takes InfluxDB's login from INFLUX_USERNAME and INFLUX_PASSWORD in its
own environment. Dashboards of plants that are no longer given are removed.

Example:
  sludgetwin dashboards examples/*/plant.yaml --out provisioning`;

export function addDashboards(program: Command): void {
  program
    .command("dashboards")
    .description("write Grafana's dashboards, data source and alert rules for some plants")
    .argument("<plant...>", "the plant files")
    .requiredOption("--out <folder>", "Grafana's provisioning folder, or one to copy there")
    .addOption(
      new Option("--influx <url>", "InfluxDB, as Grafana reaches it")
        .argParser(parseTarget)
        .default(parseTarget(INFLUX), INFLUX),
    )
    .option("--console <url>", "the console, as browsers reach it", parseConsole, "http://localhost:8080")
    .option("--provisioning-path <path>", "where Grafana finds the folder", parsePath, "/etc/grafana/provisioning")
    .addHelpText("after", HELP)
    .action(dashboards);
}

/** Signs that Grafana would take for a variable or a template are encoded. */
function parseConsole(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:\/\/[\w.:[\]-]+$/.test(url.origin) || url.username || url.password || url.search || url.hash)
    throw new InputError("--console must be like http://twin.example:8080, with no login, query or #.");
  return url.origin + url.pathname.replace(/\/+$/, "").replace(/[$[\]]/g, encodeURIComponent);
}

function parsePath(text: string): string {
  if (text.trim() === "") throw new InputError("--provisioning-path must be a folder, like /etc/grafana/provisioning.");
  return text.replace(/[/\\]+$/, "");
}

async function dashboards(paths: string[], { out, ...settings }: GrafanaSettings & { out: string }): Promise<void> {
  if (out === "") throw new InputError("--out must name a folder.");
  const models = paths.map((path) => new PlantModel(readPlant(path)));
  // Loaded here, so that the other commands do not wait for Grafana's SDK.
  const { DASHBOARD_FOLDER, provisioningFiles } = await import("../dashboards/grafana/provisioning.ts");
  const files = provisioningFiles(models, settings);
  finishWritesOnCtrlC();
  try {
    for (const [name, text] of files) writeWhole(join(out, name), text);
    for (const name of readdirSync(join(out, DASHBOARD_FOLDER))) {
      if (!/^sludgetwin-.*\.json$/.test(name) || files.has(`${DASHBOARD_FOLDER}/${name}`)) continue;
      rmSync(join(out, DASHBOARD_FOLDER, name));
      remark(`Removed ${join(out, DASHBOARD_FOLDER, name)}, which belongs to none of these plants.`);
    }
  } catch (error) {
    throw new InputError(`${out} cannot be written to: ${(error as Error).message}.`);
  }
  await print([...files.keys()].map((name) => `${join(out, name)}\n`).join(""));
}

/** A running Grafana never reads half a file. */
function writeWhole(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.part`, text);
  renameSync(`${path}.part`, path);
}

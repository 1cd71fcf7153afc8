import { folded, knownUnit } from "../ingest/files/names.ts";
import { InputError } from "../plant/input-error.ts";
import { sensorName } from "../plant/sensor.ts";

/** More would not fit in a plant file. */
const MAX_COLUMNS = 1000;
const HEADING = "\nsensors:\n";

interface Column {
  name: string;
  unit?: string;
}

/** A template, whose sensors come last and one a line, with a data file's columns in place of its probes. */
export function withColumns(template: string, columns: Column[]): string {
  if (columns.length > MAX_COLUMNS)
    throw new InputError(`--data has ${columns.length} columns, and init lists at most ${MAX_COLUMNS}. Export fewer.`);
  const [settings, sensors] = template.split(HEADING);
  const entries = sensors.trimEnd().split("\n");
  const probes = entries.filter((entry) => entry.includes("measures:"));
  const inputs = entries.filter((entry) => !probes.includes(entry));
  const feeds = ({ name }: Column, entry: string): boolean => folded(name) === folded(entry.split(":")[0]);

  const lines = [
    ...inputs.flatMap((entry) =>
      columns.some((column) => feeds(column, entry))
        ? entry
        : ["  # No column has this input's name. Put one of the sensors below in its place, or a constant.", entry],
    ),
    "  # The data file's columns. Give each probe what it measures, like this:",
    ...probes.map((entry) => `  #   ${entry.trim()}`),
    ...columns.filter((column) => !inputs.some((entry) => feeds(column, entry))).map(entryFor),
  ];
  return `${settings}${HEADING}${lines.join("\n")}\n`;
}

/** Names are quoted, so that 0101, `no` and `a: b` stay text for any YAML reader. */
function entryFor({ name, unit }: Column, position: number): string {
  const stated = knownUnit(unit ?? "")?.text;
  // A name is also the end of the sensor's MQTT topic.
  const [key, column] =
    sensorName.safeParse(name).success && !/[#+]/.test(name)
      ? [name, ""]
      : [`${name.replace(/[#+\p{Cc}]/gu, "_").slice(0, 100)}_${position + 1}`, `, column: ${JSON.stringify(name)}`];
  const entry = `  ${JSON.stringify(key)}: { unit: ${JSON.stringify(stated ?? "-")}${column} }`;
  return stated ? entry : `${entry} # the file states no known unit: put it in`;
}

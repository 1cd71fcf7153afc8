import { localTime } from "../plant/time.ts";
import type { CheckReport } from "../twin/check/check.ts";
import { durationText, rounded } from "../twin/check/wording.ts";

export function checkText(report: CheckReport, zone: string): string {
  const { sensors, figures, steadyState, parameters, warnings } = report;
  const at = (time: string): string => localTime(Date.parse(time), zone);
  return [
    table(
      `Readings (times in ${zone})`,
      ["sensor", "unit", "readings", "from", "to", "every", "gaps", "min", "mean", "max"],
      sensors.map(({ sensor, unit, readings, from, to, everySeconds, gaps, min, mean, max }) => [
        ...[sensor, unit, `${readings}`, at(from), at(to)],
        ...[everySeconds ? durationText(everySeconds) : "-", `${gaps}`, min, mean, max],
      ]),
    ),
    table(
      `The plant ${report.plant}`,
      ["figure", "value", "unit", "usual"],
      figures.map(({ name, value, unit, usual }) => [name, value, unit, usual.join(" to ")]),
    ),
    table(
      "Steady state",
      ["sensor", "unit", "model", "measured mean"],
      steadyState.map(({ sensor, unit, modelled, measured }) => [sensor, unit, modelled, measured ?? "-"]),
    ),
    table(
      `Tracked parameters, after a trial on ${sensors.length > 0 ? "up to two days of the" : "two days of simulated"} readings`,
      ["parameter", "unit", "value", "95 % interval", "identifiable"],
      parameters.map(({ parameter, unit, value, low, high, identifiable }) => [
        ...[parameter, unit, value],
        ...[`${rounded(low)} to ${rounded(high)}`, identifiable ? "yes" : "no"],
      ]),
    ),
    warnings.length > 0 ? `Warnings\n${warnings.map((warning) => `  ${warning}\n`).join("")}` : "No warnings.\n",
  ]
    .filter(Boolean)
    .join("\n");
}

function table(title: string, header: string[], rows: (string | number)[][]): string {
  if (rows.length === 0) return "";
  const cells = [header, ...rows].map((row) => row.map((cell) => `${typeof cell === "number" ? rounded(cell) : cell}`));
  const widths = header.map((_, i) => Math.max(...cells.map((row) => row[i].length)));
  const lines = cells.map((row) => `  ${row.map((cell, i) => cell.padEnd(widths[i])).join("  ")}`.trimEnd());
  return `${title}\n${lines.join("\n")}\n`;
}

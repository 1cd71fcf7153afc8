import type { Calibration } from "../../twin/calibration/result.ts";
import {
  cautions,
  comparisonTable,
  correlationsTable,
  estimatesTable,
  readingsNote,
  residualsTable,
  sensitivitiesTable,
  type Table,
} from "./tables.ts";

/** A wider matrix does not fit a terminal. The page and the JSON always hold it. */
const MAX_CORRELATED = 14;

export function textReport({ name, fits, starts }: Calibration): string {
  const blocks = fits.flatMap((fit) => [
    `== ${name}: ${fit.runs.join(", ")} ==`,
    `${aligned(comparisonTable(fit))}\n  ${readingsNote(fit)}`,
    ...fit.models.flatMap((model) => {
      const correlated = model.parameters.length > 1 && model.parameters.length <= MAX_CORRELATED;
      return [
        ...(fit.models.length > 1 ? [`-- ${model.name} --`] : []),
        [aligned(estimatesTable(model)), ...cautions(model, starts).map((line) => `  ${line}`)].join("\n"),
        ...[residualsTable(model), ...(correlated ? [correlationsTable(model)] : []), sensitivitiesTable(model)].map(
          aligned,
        ),
      ];
    }),
  ]);
  return `${blocks.join("\n\n")}\n`;
}

export function jsonReport(calibration: Calibration): string {
  return `${JSON.stringify(calibration, (key, value) => (key === "curves" ? undefined : value))}\n`;
}

function aligned({ title, head, rows }: Table): string {
  const all = [head, ...rows];
  const widths = head.map((_, j) => Math.max(...all.map((row) => row[j].length)));
  const line = (row: string[]): string =>
    row.map((cell, j) => (j === 0 ? cell.padEnd(widths[j]) : cell.padStart(widths[j]))).join("  ");
  return [title, ...all.map((row) => `  ${line(row)}`.trimEnd())].join("\n");
}

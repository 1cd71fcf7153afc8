import type { Calibration } from "../../twin/calibration/result.ts";
import { tableText } from "../report/table.ts";
import { cautions, comparisonTable, readingsNote, tablesOf } from "./tables.ts";

/** A wider matrix does not fit a terminal. The page and the JSON always hold it. */
const MAX_CORRELATED = 14;

export function textReport({ name, fits, starts }: Calibration): string {
  const blocks = fits.flatMap((fit) => [
    `== ${name}: ${fit.runs.join(", ")} ==`,
    `${tableText(comparisonTable(fit))}\n  ${readingsNote(fit)}`,
    ...fit.models.flatMap((model) => {
      const { estimates, residuals, correlations, sensitivities } = tablesOf(model);
      const correlated = model.parameters.length > 1 && model.parameters.length <= MAX_CORRELATED;
      return [
        ...(fit.models.length > 1 ? [`-- ${model.name} --`] : []),
        [tableText(estimates), ...cautions(model, starts).map((line) => `  ${line}`)].join("\n"),
        ...[residuals, ...(correlated ? [correlations] : []), sensitivities].map(tableText),
      ];
    }),
  ]);
  return `${blocks.join("\n\n")}\n`;
}

export function jsonReport(calibration: Calibration): string {
  return `${JSON.stringify(calibration, (key, value) => (key === "curves" ? undefined : value))}\n`;
}

import { type FitResult, labelOf, type ModelResult } from "../../twin/calibration/result.ts";
import { figure } from "../report/figure.ts";
import type { Table } from "../report/table.ts";

const chance = (p: number): string => (p < 1e-6 ? "<1e-6" : figure(p, 2));

export function comparisonTable({ models }: FitResult): Table {
  return {
    title: models.length > 1 ? "Models, the selected one first" : "Goodness of fit",
    head: ["model", "p", "J", "J/(n-p)", "AIC", "AIC ratio", "ΔBIC", "F", "P(F)", "runs", "expected"],
    rows: models.map(({ name, criteria: { p, J, variance, AIC, AICRatio, deltaBIC, fTest, runs, expectedRuns } }) => [
      name,
      String(p),
      figure(J),
      figure(variance),
      AIC.toFixed(1),
      figure(AICRatio, 3),
      deltaBIC.toFixed(1),
      fTest ? figure(fTest.F, 3) : "",
      fTest ? chance(fTest.pEffective) : "",
      String(runs),
      expectedRuns.toFixed(0),
    ]),
  };
}

export function readingsNote({ models: [{ criteria }] }: FitResult): string {
  return `${criteria.n} readings, worth ${criteria.nEffective.toFixed(0)} independent ones. ΔBIC and P(F) allow for that.`;
}

export function tablesOf(
  model: ModelResult,
): Record<"estimates" | "residuals" | "correlations" | "sensitivities", Table> {
  return {
    estimates: estimatesTable(model),
    residuals: residualsTable(model),
    correlations: correlationsTable(model),
    sensitivities: sensitivitiesTable(model),
  };
}

function estimatesTable({ parameters }: ModelResult): Table {
  return {
    title: "Estimates",
    head: ["parameter", "value", "95 % from", "to", "unit", "start", "identifiable"],
    rows: parameters.map((parameter) => {
      const { value, low, high, unit, start, identifiable, verdict } = parameter;
      return [
        labelOf(parameter),
        figure(value),
        figure(low),
        figure(high),
        unit,
        figure(start),
        identifiable ? "yes" : `no: ${verdict}`,
      ];
    }),
  };
}

function residualsTable({ signals }: ModelResult): Table {
  return {
    title: "Residuals",
    head: ["signal", "run", "readings", "RMS error", "unit", "correlated over"],
    rows: signals.map(({ sensor, run, n, rmse, unit, correlationLength }) => [
      sensor,
      run,
      String(n),
      figure(rmse, 3),
      unit,
      correlationLength.toFixed(1),
    ]),
  };
}

function correlationsTable({ parameters, correlations }: ModelResult): Table {
  return {
    title: "Correlations",
    head: ["parameter", ...parameters.map((_, j) => String(j + 1))],
    rows: parameters.map((parameter, i) => [
      `${i + 1} ${labelOf(parameter)}`,
      ...correlations[i].map((value, j) => (j <= i ? value.toFixed(2) : "")),
    ]),
  };
}

function sensitivitiesTable({ parameters, signals }: ModelResult): Table {
  const sensors = [...new Map(signals.map(({ sensor, unit }) => [sensor, unit]))];
  const pooled = (name: string, j: number): number => {
    const own = signals.filter(({ sensor, run }) => sensor === name && (parameters[j].run ?? run) === run);
    const squares = own.reduce((total, { n, sensitivities }) => total + n * sensitivities[j] ** 2, 0);
    return squares && Math.sqrt(squares / own.reduce((total, { n }) => total + n, 0));
  };
  return {
    title: "Sensitivities: the RMS change of each signal for 10 % more",
    head: ["parameter", ...sensors.map(([name, unit]) => `${name} (${unit})`)],
    rows: parameters.map((parameter, j) => [
      labelOf(parameter),
      ...sensors.map(([name]) => figure(0.1 * pooled(name, j), 2)),
    ]),
  };
}

/** What a reader must know before trusting the estimates. */
export function cautions({ inseparable, converged, agreeingStarts }: ModelResult, starts: number): string[] {
  const lines = inseparable.map(({ parameters, product }) => {
    const tied = `The data cannot separate ${parameters.join(", ")}.`;
    if (!product) return tied;
    const factors = parameters.flatMap((name, k) => {
      const exponent = Number(product.exponents[k].toFixed(2));
      return exponent === 0 ? [] : exponent === 1 ? name : `${name}^${exponent}`;
    });
    return `${tied} It fixes ${factors.join(" × ")} to within ${figure(100 * product.within, 2)} %.`;
  });
  if (!converged)
    lines.push("The search was still improving when it stopped. Start it from these values, or estimate less.");
  if (starts > 1 && agreeingStarts === 1)
    lines.push(`Only one of ${starts} starts reached this fit, so a better one may exist. Try more starts.`);
  return lines;
}

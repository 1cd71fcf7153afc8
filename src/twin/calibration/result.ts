import { inseparableIn } from "../../estimator/fit/combinations.ts";
import type { Criteria } from "../../estimator/fit/comparison.ts";
import { residualsOf } from "../../estimator/fit/problem.ts";
import type { Solution } from "../../estimator/fit/search.ts";
import { correlationLength, rootMeanSquare } from "../../estimator/fit/statistics.ts";
import { uncertaintyOf, type Verdict } from "../../estimator/fit/uncertainty.ts";
import { fromInternal } from "../../plant/units.ts";
import type { PlantProblem } from "./plant-problem.ts";

export interface ParameterResult {
  name: string;
  /** Given if each run has its own. */
  run?: string;
  value: number;
  low: number;
  high: number;
  standardError: number;
  start: number;
  unit: string;
  identifiable: boolean;
  verdict: Verdict;
}

/** One signal in one run, in its sensor's unit. */
export interface SignalResult {
  sensor: string;
  run: string;
  unit: string;
  n: number;
  rmse: number;
  correlationLength: number;
  /** For each parameter, the root mean square of value × ∂signal/∂value. */
  sensitivities: number[];
  /** Times are in milliseconds since the start of the run. */
  curves: {
    times: number[];
    observed: Float64Array;
    fitted: Float64Array;
    residuals: Float64Array;
    sensitivities: Float64Array[];
  };
}

export interface ModelResult {
  name: string;
  converged: boolean;
  agreeingStarts: number;
  parameters: ParameterResult[];
  correlations: number[][];
  inseparable: { parameters: string[]; product?: { exponents: number[]; within: number } }[];
  signals: SignalResult[];
  criteria: Criteria;
}

/** The models on one set of runs, the selected one first. */
export interface FitResult {
  runs: string[];
  selected: string;
  models: ModelResult[];
}

export interface Calibration {
  version: 1;
  name: string;
  starts: number;
  fits: FitResult[];
}

export const labelOf = ({ name, run }: ParameterResult): string => (run === undefined ? name : `${name} [${run}]`);

export function modelResult(name: string, problem: PlantProblem, solution: Solution, criteria: Criteria): ModelResult {
  const uncertainty = uncertaintyOf(problem, solution);
  const { intervals, correlations } = uncertainty;
  const parameters = problem.unknowns.map(({ target, run, start }, j): ParameterResult => {
    const { low, high, standardError, verdict } = intervals[j];
    const shown = (value: number): number =>
      Math.max(-Number.MAX_VALUE, Math.min(fromInternal(value, target.unit), Number.MAX_VALUE));
    return {
      name: target.name,
      run: run?.name,
      value: shown(solution.values[j]),
      low: shown(low),
      high: shown(high),
      standardError: standardError / target.unit.factor,
      start: shown(start),
      unit: target.unit.text,
      identifiable: verdict === "identifiable",
      verdict,
    };
  });
  const signals = problem.traces.map((trace, t): SignalResult => {
    const { run, sensor, observed } = trace;
    const { values: fitted, gradients } = solution.predictions[t];
    const residuals = residualsOf(trace, solution.predictions[t]);
    const sensitivities = intervals.map(({ size }, j) =>
      fitted.map((_, i) => size * gradients[i * intervals.length + j]),
    );
    return {
      sensor: trace.signal,
      run: run.name,
      unit: sensor.unit.text,
      n: observed.length,
      rmse: rootMeanSquare(residuals),
      correlationLength: correlationLength(residuals),
      sensitivities: sensitivities.map(rootMeanSquare),
      curves: { times: trace.times.map((time) => time - run.from), observed, fitted, residuals, sensitivities },
    };
  });
  const inseparable = inseparableIn(uncertainty).map(({ members, product }) => ({
    parameters: members.map((j) => labelOf(parameters[j])),
    product,
  }));
  return {
    name,
    converged: solution.converged,
    agreeingStarts: solution.agreeing,
    parameters,
    correlations,
    inseparable,
    signals,
    criteria,
  };
}

import { type FitProblem, type Loss, type Prediction, residualsOf, type Trace } from "./problem.ts";
import { correlationLength, rootMeanSquare, standardDeviation, sum, sumOfSquares } from "./statistics.ts";

export interface Weights {
  /** For each signal, the standard deviation of a residual: in its stated noise if it has one, else in its own unit. */
  scatter: ReadonlyMap<string, number>;
  /** The mean correlation length of the residuals. Readings count for that much less against a prior. */
  redundancy: number;
}

/** Residuals below this share of a signal's spread are the solver's, and would make anything look identifiable. */
const RESOLUTION = 1e-4;

/** What the residuals of a fair fit are taken to be before there are any. */
const FIRST_GUESS = 0.3;

/** In median residuals. */
const WILD = 40;

const inNoise = ({ noise }: Trace, values: Float64Array): Float64Array =>
  noise ? values.map((value, i) => value / noise[i]) : values;

/** What each residual of a trace is divided by. A stated noise is kept, because it is the user's weighting. */
export function deviationOf({ signal, noise }: Trace, { scatter }: Weights): (i: number) => number {
  const level = scatter.get(signal) ?? 1;
  return noise ? (i) => noise[i] : () => level;
}

export function firstWeights(traces: Trace[]): Weights {
  const scatter = bySignal(traces, (own) => FIRST_GUESS * spreadOf(own.map((t) => traces[t])));
  return { scatter, redundancy: 1 };
}

/** The residuals that tell of the noise. Under the robust loss, a few wild ones must not pass for a high noise. */
export function noiseIn(trace: Trace, prediction: Prediction, loss: Loss): Float64Array {
  const residuals = inNoise(trace, residualsOf(trace, prediction));
  if (loss === "squares") return residuals;
  const sizes = residuals
    .map(Math.abs)
    .filter((size) => size > 0)
    .sort();
  return residuals.filter((residual) => !(Math.abs(residual) > WILD * sizes[sizes.length >> 1]));
}

export function weightsFrom({ traces, unknowns }: FitProblem, predictions: Prediction[], loss: Loss): Weights {
  const residuals = traces.map((trace, t) => noiseIn(trace, predictions[t], loss));
  const n = sum(residuals.map(({ length }) => length));
  const scatter = bySignal(traces, (own) => {
    const freedom = (sum(own.map((t) => residuals[t].length)) * Math.max(n - unknowns.length, 1)) / n;
    const found = Math.sqrt(sum(own.map((t) => sumOfSquares(residuals[t]))) / freedom);
    return Math.max(found, RESOLUTION * spreadOf(own.map((t) => traces[t])));
  });
  return { scatter, redundancy: n / sum(residuals.map((each) => each.length / correlationLength(each))) };
}

function spreadOf(traces: Trace[]): number {
  const all = Float64Array.from(traces.flatMap((trace) => [...inNoise(trace, trace.observed)]));
  return Math.max(standardDeviation(all), 1e-6 * rootMeanSquare(all)) || 1;
}

function bySignal(traces: Trace[], measure: (indices: number[]) => number): Map<string, number> {
  const signals = new Set(traces.map(({ signal }) => signal));
  return new Map(
    [...signals].map((name) => [name, measure([...traces.keys()].filter((t) => traces[t].signal === name))]),
  );
}

export const LOSSES = ["squares", "robust"] as const;
export type Loss = (typeof LOSSES)[number];

export interface Unknown {
  start: number;
  bounds: [low: number, high: number];
  /** The size that stands in for its value where that is zero or may change sign, as for an offset. */
  typical: number;
  /** The standard deviation of a belief in `start`, as a share of it. */
  prior?: number;
}

/** The readings of one signal in one experiment, in time order. */
export interface Trace {
  /** Traces with the same signal share one level of noise. */
  signal: string;
  observed: Float64Array;
  /** The standard deviation of each reading. Without it, one is estimated from the residuals. */
  noise?: Float64Array;
  /** A reading at either end says only that the truth is there or beyond. */
  range?: [low: number, high: number];
}

export interface Prediction {
  values: Float64Array;
  /** A row for each reading and a column for each unknown. Empty unless asked for. */
  gradients: Float64Array;
}

export interface FitProblem {
  unknowns: Unknown[];
  traces: Trace[];
  /** One for each trace, or nothing where the model has no solution. */
  predict(values: readonly number[], withGradients: boolean): Prediction[] | undefined;
}

export function isClipped({ observed, range }: Trace, i: number, predicted: number): boolean {
  return (
    range !== undefined &&
    (Math.min(observed[i], predicted) >= range[1] || Math.max(observed[i], predicted) <= range[0])
  );
}

/** Predicted minus observed. */
export function residualsOf(trace: Trace, { values }: Prediction): Float64Array {
  return values.map((value, i) => (isClipped(trace, i, value) ? 0 : value - trace.observed[i]));
}

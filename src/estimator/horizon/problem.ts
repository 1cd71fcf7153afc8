/**
 * A window is a chain of stages. Stage k starts from x[k] = (the end of stage k − 1) + noise, and its measurements
 * may lie anywhere inside it, so sensors can have any rates and any of them can be missing.
 */
export interface Stage {
  /** Differs whenever the stage would compute something else. */
  key: string;
  measurements: readonly Measurement[];
  /** The standard deviation of the noise on each state, as the stage starts from about `x`. */
  noise(x: Float64Array): Float64Array;
  linearise(x: Float64Array): Linearisation;
  /** The sudden changes that may happen as it starts. */
  jumps?: readonly Jump[];
}

export interface Measurement {
  value: number;
  deviation: number;
  /** The instrument is at the top of its range: the truth is this or more. */
  atLeast?: boolean;
}

/** Matrices are stored by rows. */
export interface Linearisation {
  next: Float64Array;
  /** ∂next/∂x */
  transition: Float64Array;
  predicted: Float64Array;
  /** ∂predicted/∂x */
  gradients: Float64Array;
}

export interface Jump {
  state: number;
  /** Its likely size. */
  deviation: number;
  /** Minus the logarithm of its chance in this stage: the evidence that it has to bring. */
  rarity: number;
  /** Its effect is too nonlinear to be judged by a gradient, so it gets a solve of its own against other jumps. */
  suspect?: boolean;
  /** It could explain any misfit, and so must bring far more evidence to join a jump that is not of its sort. */
  solitary?: boolean;
  /** Other states that are thrown into doubt when it happens. */
  companions?: readonly Pick<Jump, "state" | "deviation">[];
}

export interface Problem {
  lower: Float64Array;
  upper: Float64Array;
  /** A change of a state is measured against |x| + scale, and that of a logarithm against 1. */
  scale: Float64Array;
  logarithmic: Uint8Array;
}

/** A normal distribution whose covariance is root × rootᵀ. Kept so, it cannot lose its positive definiteness. */
export interface Belief {
  mean: Float64Array;
  root: Float64Array;
}

export class EstimationError extends Error {
  override readonly name = "EstimationError";
}

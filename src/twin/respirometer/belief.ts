import type { RespirometerSettings } from "../../plant/respirometer.ts";

/** What is known of the sludge and the instrument: a normal distribution over the coordinates of CARRIED. */
export interface Belief {
  mean: number[];
  covariance: number[][];
}

/** Sizes are shares for a logarithmic unknown, and otherwise in the model file's unit. */
interface Carried {
  logarithmic?: true;
  bounds: [low: number, high: number];
  /** How far off it may be at first, how far it wanders in an hour, and how far it may leap. */
  doubt: number;
  drift: number;
  leap?: number;
  /** It belongs to the sludge, and starts afresh with new sludge. */
  ofSludge?: true;
  /** Its sizes are shares of this. */
  scale?(values: Values): number;
}

export type Values = Record<string, number>;

const ofHeterotrophs = ({ theta1 }: Values): number => theta1;

/** What one respirogram passes on to the next. `demand` is the heterotrophs' oxygen demand over that of the stated dose. */
export const CARRIED: Record<string, Carried> = {
  theta1: { logarithmic: true, bounds: [1e-3, 100], doubt: 1, drift: 0.012, leap: 0.7, ofSludge: true },
  theta4: {
    bounds: [0, 100],
    doubt: 4,
    drift: 0.02,
    leap: 3,
    ofSludge: true,
    scale: ({ theta1, theta4 }) => Math.max(theta4, 0.15 * theta1),
  },
  // Steady nitrification looks just like it, so the oxygen before the first calibration is taken for the baseline.
  OUR_end: { bounds: [-5, 20], doubt: 0.02, drift: 0.002, leap: 0.06, ofSludge: true, scale: ofHeterotrophs },
  transfer: { logarithmic: true, bounds: [0.01, 10], doubt: 0.7, drift: 0.008, leap: 0.4 },
  lag: { logarithmic: true, bounds: [0.02, 5], doubt: 0.7, drift: 0.003 },
  tau: { logarithmic: true, bounds: [0.02, 10], doubt: 0.7, drift: 0.003, ofSludge: true },
  theta3: { logarithmic: true, bounds: [0.01, 100], doubt: 0.15, drift: 0.002, ofSludge: true },
  theta6: { logarithmic: true, bounds: [0.01, 100], doubt: 0.15, drift: 0.002, ofSludge: true },
  demand: { logarithmic: true, bounds: [0.3, 3], doubt: 0.04, drift: 0.001, ofSludge: true },
  N_per_O: { logarithmic: true, bounds: [1e-4, 5], doubt: 0.1, drift: 0.001, ofSludge: true },
  starved: { bounds: [0, 1], doubt: 0.05, drift: 0.0005, ofSludge: true },
  H_per_O: { bounds: [-1, 1], doubt: 0.05, drift: 1e-4 },
  H_per_N: { logarithmic: true, bounds: [0.01, 1], doubt: 0.04, drift: 0.002 },
  BPPR: { bounds: [-1, 1], doubt: 0.01, drift: 2e-4 },
};

export const NAMES = Object.keys(CARRIED);

export const coordinateOf = (name: string, value: number): number =>
  CARRIED[name]?.logarithmic ? Math.log(value) : value;

export function valuesOf(coordinates: number[], names = NAMES): Values {
  return Object.fromEntries(
    names.map((name, i) => [name, CARRIED[name]?.logarithmic ? Math.exp(coordinates[i]) : coordinates[i]]),
  );
}

export function deviationOf({ mean, covariance }: Belief, name: string): number {
  const i = NAMES.indexOf(name);
  return Math.sqrt(covariance[i][i]) * (CARRIED[name].logarithmic ? Math.exp(mean[i]) : 1);
}

/** What the plant file says, with the usual start-up and lag, around a guess of the rates and the aeration. */
export function firstBelief({ sludge }: RespirometerSettings, guess: Values): Belief {
  const { Y_H, Y_A, i_XB, K_mH, K_mA } = sludge;
  const values: Values = {
    theta3: (1 - Y_H) * K_mH,
    theta6: (4.57 - Y_A) * K_mA,
    N_per_O: Math.max(1e-3, (i_XB * Y_H) / (1 - Y_H)),
    ...{ lag: 0.3, tau: 0.6, demand: 1, starved: 0.15, H_per_O: 0, H_per_N: 2 / 14, BPPR: 0 },
    ...guess,
  };
  const mean = NAMES.map((name) => coordinateOf(name, values[name]));
  return widened({ mean, covariance: NAMES.map(() => NAMES.map(() => 0)) }, ({ doubt }) => doubt);
}

export const drifted = (belief: Belief, hours: number): Belief =>
  widened(belief, ({ drift }) => drift * Math.sqrt(hours));

export const leapt = (belief: Belief, names: readonly string[]): Belief =>
  widened(belief, ({ leap = 0 }, name) => (names.includes(name) ? leap : 0));

/** The rates are back at `healthy`, give or take what they wander. */
export function recovered({ mean, covariance }: Belief, healthy: Values): Belief {
  const back = {
    mean: NAMES.map((name, i) => (name in healthy ? coordinateOf(name, healthy[name]) : mean[i])),
    covariance,
  };
  return widened(back, ({ drift }, name) => (name in healthy ? 3 * drift : 0));
}

/** Fresh sludge from the same plant has other rates, but much the same nature. */
export const renewed = (belief: Belief): Belief =>
  widened(belief, ({ ofSludge, leap, doubt }) => (ofSludge ? (leap ?? doubt / 4) : 0));

function widened({ mean, covariance }: Belief, by: (carried: Carried, name: string) => number): Belief {
  const values = valuesOf(mean);
  const further = NAMES.map((name) => (by(CARRIED[name], name) * (CARRIED[name].scale?.(values) ?? 1)) ** 2);
  return { mean, covariance: covariance.map((row, i) => row.with(i, row[i] + further[i])) };
}

import { inverse, Matrix } from "ml-matrix";

// ROS34PW2 of Rang and Angermann, BIT 45 (2005) 761: four stages, order 3 with an embedded order 2, L-stable.
// It is a W-method: it keeps its order with an inexact Jacobian, so one factorisation serves the sensitivities too.
const GAMMA = 0.435866521508459;
const alpha = [
  [0, 0, 0, 0],
  [0.871733043016918, 0, 0, 0],
  [0.8445706001536942, -0.11299064236484185, 0, 0],
  [0, 0, 1, 0],
];
const gamma = [
  [GAMMA, 0, 0, 0],
  [-0.871733043016918, GAMMA, 0, 0],
  [-0.9033805701304408, 0.054180672388095326, GAMMA, 0],
  [0.24212380706095346, -1.2232505839045147, 0.5452602553351021, GAMMA],
];
const b = [0.24212380706095346, -1.2232505839045147, 1.545260255335102, GAMMA];
const bEmbedded = [0.3781090314536937, -0.09604229221242318, 0.5, 0.2179332607542295];

const gammaInverse = inverse(new Matrix(gamma));
const transformed = (weights: number[]): Float64Array =>
  Float64Array.from(Matrix.rowVector(weights).mmul(gammaInverse).getRow(0));
const sum = (row: number[]): number => row.reduce((total, entry) => total + entry);

/** The method in the variables of Hairer and Wanner, Solving ODEs II, eq. IV.7.25, which need no products with J. */
export const ROS34PW2 = {
  order: 3,
  stages: 4,
  gamma: GAMMA,
  a: alpha.map(transformed),
  c: gammaInverse.to2DArray().map((row) => Float64Array.from(row, (entry) => -entry)),
  m: transformed(b),
  error: transformed(b.map((weight, i) => weight - bEmbedded[i])),
  stageTime: alpha.map(sum),
  timeWeight: gamma.map(sum),
};

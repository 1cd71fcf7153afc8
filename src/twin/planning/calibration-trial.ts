import { rootMeanSquare } from "../../estimator/fit/statistics.ts";
import type { RespirometerSettings } from "../../plant/respirometer.ts";
import { MINUTE } from "../../plant/time.ts";
import { type Belief, deviationOf, valuesOf } from "../respirometer/belief.ts";
import { STRETCH } from "../respirometer/curve.ts";
import { type CurveProblem, type Expected, fitCurve } from "../respirometer/curve-fit.ts";
import { fitSingleMonod } from "../respirometer/explain.ts";
import type { Noise } from "../respirometer/noise.ts";
import { vessel } from "../respirometer/vessel.ts";

const Z_95 = 1.96;
/** The curve is followed for this many cycles, to tell by how much one that is too slow is late. */
const OVERTIME = 2;

/** What an injection brings the vessel, in mg COD/l and mg N/l. */
export interface Mixture {
  acetate: number;
  ammonium: number;
}

export interface Bench {
  settings: RespirometerSettings;
  /** Its mean is the sludge as it is, and its spread what a fit knows before it sees the curve. */
  sludge: Belief;
  noise: Noise;
  /** In minutes. */
  cycle: number;
}

/** The respirogram that a mixture would give, without noise. */
export interface Response extends Mixture {
  minutes: number[];
  oxygen: number[];
  lowestOxygen: number;
  /** Until the oxygen is within the probe's noise of its baseline. */
  lasts: number;
}

/** What the twin would learn from that respirogram alone. */
export interface Information {
  /** Half of each 95 % interval, as a share of the value. */
  theta1Within: number;
  theta4Within: number;
  /** The root mean square by which the best Single Monod curve misses it, in mg/l. */
  separation: number;
  singleMonod: Float64Array;
}

export type Trial = Response & Information;

export function baselineOf({ settings, sludge }: Bench): number {
  const { OUR_end, transfer } = valuesOf(sludge.mean);
  return settings.oxygenSaturation - OUR_end / transfer;
}

function constantsOf({ settings }: Bench, { acetate, ammonium }: Mixture): CurveProblem["known"] {
  const { Y_H, Y_A, K_OH, K_OA } = settings.sludge;
  const saturation = settings.oxygenSaturation;
  return { D_H: (1 - Y_H) * acetate, S_N: ammonium, K_OH, K_OA, O_per_N: 4.57 - Y_A, saturation };
}

export function responseTo(bench: Bench, mixture: Mixture): Response {
  const step = STRETCH / MINUTE;
  const count = Math.round(bench.cycle / step);
  const minutes = Array.from({ length: OVERTIME * count }, (_, i) => (i + 1) * step);
  const baseline = baselineOf(bench);
  const start = { ...valuesOf(bench.sludge.mean), ...constantsOf(bench, mixture), S_O: baseline, probe: baseline };
  const { probe } = vessel().run(start, minutes);
  return {
    ...mixture,
    minutes: minutes.slice(0, count),
    oxygen: [...probe.subarray(0, count)],
    lowestOxygen: Math.min(...probe),
    lasts: (probe.findLastIndex((oxygen) => baseline - oxygen > bench.noise.deviation) + 2) * step,
  };
}

/** The twin's own two fits, on the curve without noise. Nothing where the model has no solution. */
export function informationIn(bench: Bench, response: Response): Information | undefined {
  const { minutes, oxygen } = response;
  const before = baselineOf(bench);
  const around = (mean: number, deviation: number): Expected => ({ mean, deviation, lowest: 0 });
  const problem: CurveProblem = {
    curve: { before, minutes, oxygen, protons: [] },
    known: constantsOf(bench, response),
    prior: bench.sludge,
    noise: { oxygen: bench.noise },
    // The pump scatters, and the sample before leaves traces.
    own: {
      dose: around(1, 0.015),
      D_H: around(0, 0.02),
      S_N: around(0, 0.05),
      D_slow: around(0, 0.3),
      S_O: around(before, bench.noise.deviation),
      Hp: around(0, 1),
      delay: { mean: 0, deviation: 0.03 },
    },
  };
  const double = fitCurve(problem);
  const single = double && fitSingleMonod(problem, double);
  if (!double || !single) return undefined;
  const within = (name: string): number => (Z_95 * deviationOf(double.belief, name)) / double.values[name];
  return {
    theta1Within: within("theta1"),
    theta4Within: within("theta4"),
    separation: rootMeanSquare(Float64Array.from(single.residuals.oxygen)),
    singleMonod: single.course.probe,
  };
}

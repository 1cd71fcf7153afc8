import { runsOf, sumOfSquares } from "../../estimator/fit/statistics.ts";
import type { EstimateEvent, RespirogramEvent } from "../../plant/events.ts";
import type { InjectionKind, RespirometerSettings } from "../../plant/respirometer.ts";
import { isoTime } from "../../plant/time.ts";
import type { Analysis } from "./analyst.ts";
import { type Belief, deviationOf, valuesOf } from "./belief.ts";
import type { Curve, Peak } from "./curve.ts";
import type { CurveFit } from "./curve-fit.ts";
import { FAULTS } from "./faults.ts";

/** One injection, worked out. */
export interface Respirogram extends Analysis {
  kind: InjectionKind;
  injected: number;
  curve: Curve;
  peak?: Peak;
  /** Of the calibration before. */
  earlierPeak?: Peak;
  stBOD?: number;
}

const MOST_POINTS = 120;
const MINUTES_A_DAY = 1440;
/** The unknowns that the paper counts: θ1 to θ3, kLa and the baseline, and for the Double Monod model θ4 to θ6. */
const UNKNOWNS = { single: 5, double: 8 };

const shown = (value: number): number => Number(value.toPrecision(5));
const orNull = (value: number | undefined): number | null =>
  value !== undefined && Number.isFinite(value) ? shown(value) : null;
const eachOf = (figure: (name: keyof Peak) => number): Peak => ({
  slope: shown(figure("slope")),
  height: shown(figure("height")),
  area: shown(figure("area")),
});

export function respirogramEvent(
  settings: RespirometerSettings,
  respirogram: Respirogram,
  time: number,
): RespirogramEvent {
  const { kind, injected, curve, fault, fit, single, nitrifies, peak, earlierPeak, stBOD } = respirogram;
  const { Y_H, Y_A, X_H = Number.NaN, X_A = Number.NaN } = settings.sludge;
  const v: Partial<Record<string, number>> = fit?.start ?? {};
  const ofNitrifiers = (value: number | undefined): number | undefined => fit && (nitrifies ? value : 0);
  const theta2 = fit && fit.start.D_H + fit.start.D_slow;
  const theta4 = ofNitrifiers(v.theta4);
  const theta5 = ofNitrifiers(Math.max(0, Number(v.O_per_N) * (Number(v.S_N) - Number(v.N_per_O) * Number(theta2))));
  const every = Math.ceil(curve.minutes.length / MOST_POINTS);
  const thinned = (values: ArrayLike<number>): number[] =>
    Array.from(values, (value) => Number(value.toFixed(3))).filter((_, i) => i % every === 0);
  return {
    type: "respirogram",
    time: isoTime(time),
    kind,
    injected: isoTime(injected),
    structure: !fit ? "unusable" : nitrifies ? "double-monod" : "single-monod",
    ...(!fit && { fault: fault ? FAULTS[fault] : "no calibration has been fitted yet" }),
    theta1: orNull(v.theta1),
    theta2: orNull(theta2),
    theta3: orNull(v.theta3),
    theta4: orNull(theta4),
    theta5: orNull(theta5),
    theta6: orNull(nitrifies ? v.theta6 : undefined),
    stBOD: orNull(stBOD),
    mu_max_H: orNull((MINUTES_A_DAY * Number(v.theta1) * Y_H) / ((1 - Y_H) * X_H)),
    mu_max_A: orNull((MINUTES_A_DAY * Number(theta4) * Y_A) / ((4.57 - Y_A) * X_A)),
    kLa: orNull(v.transfer),
    baseline: orNull(settings.oxygenSaturation - Number(v.OUR_end) / Number(v.transfer)),
    peak: peak ? eachOf((name) => peak[name]) : null,
    // Eq. 2 of the paper.
    inhibition: peak && earlierPeak ? eachOf((name) => 100 * (1 - peak[name] / earlierPeak[name])) : null,
    criteria: fit && single ? criteriaOf(single, fit) : null,
    curve: {
      minutes: thinned(curve.minutes),
      measured: thinned(curve.oxygen),
      fitted: thinned(fit?.course.probe ?? []),
    },
  };
}

function criteriaOf(singleFit: CurveFit, doubleFit: CurveFit): RespirogramEvent["criteria"] {
  const [single, double] = (
    [
      [singleFit, UNKNOWNS.single],
      [doubleFit, UNKNOWNS.double],
    ] as const
  ).map(([fit, p]) => {
    const residuals = Float64Array.from(fit.residuals.oxygen);
    const [n, J] = [residuals.length, Math.max(sumOfSquares(residuals), 1e-12)];
    return {
      meanSquare: shown(J / Math.max(1, n - p)),
      aic: shown(n * Math.log(J / n) + 2 * p),
      runs: runsOf(residuals).runs,
    };
  });
  return { single, double, aicRatio: shown(double.aic / single.aic) };
}

export const ESTIMATES = { theta1: "respirometer.theta1", theta4: "respirometer.theta4", transfer: "respirometer.kLa" };

export function estimateEvents(belief: Belief, time: number): EstimateEvent[] {
  const values = valuesOf(belief.mean);
  return Object.entries(ESTIMATES).map(([name, parameter]) => {
    const [value, deviation] = [values[name], deviationOf(belief, name)];
    return {
      type: "estimate",
      time: isoTime(time),
      parameter,
      value: shown(value),
      low: shown(Math.max(0, value - 1.96 * deviation)),
      high: shown(value + 1.96 * deviation),
      unit: name === "transfer" ? "1/min" : "mg/l/min",
      // A rate that poison has brought near zero is well known, however large its error is beside itself.
      identifiable: deviation < 0.25 * Math.max(value, name === "theta4" ? 0.1 * values.theta1 : 0),
    };
  });
}

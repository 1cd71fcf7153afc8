import { rootMeanSquare } from "../../estimator/fit/statistics.ts";
import type { RespirometerSettings } from "../../plant/respirometer.ts";
import { DAY, HOUR } from "../../plant/time.ts";
import { type Belief, deviationOf, drifted, firstBelief, leapt, renewed, type Values, valuesOf } from "./belief.ts";
import { type Curve, peakOf, roughTransfer } from "./curve.ts";
import { type CurveFit, type CurveProblem, fitCurve, type Own } from "./curve-fit.ts";
import { explain, fitSingleMonod, mostEvident, NITRIFIER_SHARES, ratesFor } from "./explain.ts";
import type { Fault } from "./faults.ts";
import { leftovers } from "./leftovers.ts";
import { learnNoise, type Noise } from "./noise.ts";

export interface AnalystState {
  /** As of the last good calibration, which was injected at `time`. */
  belief: Belief | null;
  time: number;
  calibrations: number;
  /** The best that the rates have lately been. */
  healthy: Values;
  /** Calibrations in a row that no model has fitted. */
  misfits: number;
  noise: { oxygen: Noise; protons: Noise };
}

export interface Analysis {
  fault?: Fault;
  fit?: CurveFit;
  /** Whether the nitrifiers show in it. */
  nitrifies: boolean;
  single?: CurveFit;
}

/** In mg/l and meq/l. */
const LEAST_NOISE = { oxygen: 0.008, protons: 0.001 };
/** Residuals this many times the usual ones, and this share of the peak's height, are no fit. */
const MISFIT = { noise: 3, height: 0.02 };
/** After this many, the instrument is taken to have changed, and is learnt again. */
const MISFITS_TO_RELEARN = 6;
const SMALLEST_DOSE = 0.7;
/** The rates of the first calibrations are too rough to remember, and later ones fade over this time. */
const FIRST_GUESSES = 3;
const HEALTH_MEMORY = 50 * DAY;

export function newAnalystState(noise: number): AnalystState {
  return {
    belief: null,
    time: 0,
    calibrations: 0,
    healthy: { theta1: 0, theta4: 0 },
    misfits: 0,
    noise: { oxygen: { deviation: noise, correlation: 0.5 }, protons: { deviation: 0.01, correlation: 0.5 } },
  };
}

/** Fits each respirogram with what the earlier calibrations have taught of the sludge and the instrument. */
export class Analyst {
  private readonly settings: RespirometerSettings;
  private readonly state: AnalystState;

  constructor(settings: RespirometerSettings, state: AnalystState) {
    this.settings = settings;
    this.state = state;
  }

  /** Where the oxygen rests without food. */
  baseline(values = this.state.belief && valuesOf(this.state.belief.mean)): number | undefined {
    return values ? this.settings.oxygenSaturation - values.OUR_end / values.transfer : undefined;
  }

  renewSludge(): void {
    if (this.state.belief) this.state.belief = renewed(this.state.belief);
    this.state.healthy = { theta1: 0, theta4: 0 };
  }

  /** `dilution` is the dose over the vessel's volume. */
  calibration(curve: Curve, injected: number, dilution: number): Analysis {
    const { state } = this;
    const problem = (prior: Belief, titrated: boolean): CurveProblem =>
      this.problemOf(curve, prior, dilution, titrated);
    const attempt = (titrated: boolean): CurveFit | undefined =>
      state.belief
        ? explain(problem(this.driftedTo(state.belief, injected), titrated), state.healthy)
        : mostEvident(NITRIFIER_SHARES.map((share) => fitCurve(problem(this.guess(curve, share), titrated))));
    // A titrator that has run dry would say that nitrification has stopped. The oxygen is trusted over it.
    let titrated = curve.protons.some((value) => value !== 0);
    let fit = attempt(titrated);
    if (titrated && !(fit && this.suits(fit, curve, "protons") && this.suits(fit, curve, "oxygen"))) {
      titrated = false;
      fit = attempt(false);
    }
    if (!fit || !this.suits(fit, curve, "oxygen")) return this.misfit();
    if (fit.values.dose < SMALLEST_DOSE) return { fault: "short", nitrifies: false };

    const single = fitSingleMonod(problem(this.driftedTo(state.belief ?? fit.belief, injected), titrated), fit);
    this.learn(fit, injected, titrated);
    return { fit, single, nitrifies: showsNitrifiers(fit.belief) };
  }

  /** Nothing is known of a sample, so it teaches nothing: its make-up is fitted with the sludge as it last was. */
  sample(curve: Curve, injected: number): Analysis {
    const { state } = this;
    if (!state.belief) return { nitrifies: false };
    const problem = this.problemOf(curve, leapt(this.driftedTo(state.belief, injected), ["theta1"]), 0, false);
    const demand = Math.max(0.1, peakOf(curve, curve.before).area * valuesOf(state.belief.mean).transfer);
    const part = (size: number): Own["D_H"] => ({ mean: size / 3, deviation: size, lowest: 0 });
    const fit = fitCurve({
      ...problem,
      own: { ...problem.own, D_H: part(demand), D_slow: part(demand), S_N: part(demand / 4) },
    });
    return { fit, nitrifies: showsNitrifiers(state.belief) };
  }

  private problemOf(curve: Curve, prior: Belief, dilution: number, titrated: boolean): CurveProblem {
    const { sludge, calibration, oxygenSaturation } = this.settings;
    const { noise } = this.state;
    const { Y_H, Y_A, K_OH, K_OA } = sludge;
    const dose = { D_H: (1 - Y_H) * calibration.COD * dilution, S_N: calibration.ammonium * dilution };
    const given = {
      curve,
      known: { ...dose, K_OH, K_OA, O_per_N: 4.57 - Y_A, saturation: oxygenSaturation },
      noise: { oxygen: noise.oxygen, protons: titrated ? noise.protons : undefined },
    };
    return {
      ...given,
      prior,
      own: {
        dose: { mean: 1, deviation: 0.015, lowest: 0 },
        ...leftovers(given, prior),
        S_O: { mean: curve.before, deviation: 2 * noise.oxygen.deviation, lowest: 0 },
        Hp: { mean: 0, deviation: 3 * noise.protons.deviation },
        delay: { mean: 0, deviation: calibration.signal || typeof calibration.dose === "string" ? 0.03 : 0.3 },
      },
    };
  }

  private guess(curve: Curve, nitrifiers: number): Belief {
    const transfer = roughTransfer(curve) ?? 0.3;
    const OUR_end = transfer * (this.settings.oxygenSaturation - curve.before);
    return firstBelief(this.settings, { transfer, OUR_end, ...ratesFor(curve, transfer, nitrifiers) });
  }

  private driftedTo(belief: Belief, time: number): Belief {
    return drifted(belief, this.state.belief ? Math.max(0, time - this.state.time) / HOUR : 0);
  }

  private suits({ residuals }: CurveFit, curve: Curve, signal: "oxygen" | "protons"): boolean {
    const height = Math.max(...curve[signal]) - Math.min(...curve[signal]);
    const allowed = Math.max(MISFIT.noise * this.state.noise[signal].deviation, MISFIT.height * height);
    return rootMeanSquare(Float64Array.from(residuals[signal])) <= allowed;
  }

  private misfit(): Analysis {
    const { state } = this;
    if (++state.misfits >= MISFITS_TO_RELEARN) {
      const { oxygen } = state.noise;
      Object.assign(state, newAnalystState(state.belief ? oxygen.deviation : 2 * oxygen.deviation));
    }
    return { fault: "misfit", nitrifies: false };
  }

  private learn({ belief, values, residuals }: CurveFit, injected: number, titrated: boolean): void {
    const { state } = this;
    const kept = state.calibrations < FIRST_GUESSES ? 0 : Math.exp(Math.min(0, state.time - injected) / HEALTH_MEMORY);
    state.healthy = {
      theta1: Math.max(values.theta1, kept * state.healthy.theta1),
      theta4: Math.max(showsNitrifiers(belief) ? values.theta4 : 0, kept * state.healthy.theta4),
    };
    Object.assign(state, { belief, time: injected, calibrations: state.calibrations + 1, misfits: 0 });
    for (const signal of titrated ? (["oxygen", "protons"] as const) : (["oxygen"] as const))
      state.noise[signal] = learnNoise(state.noise[signal], residuals[signal], state.calibrations, LEAST_NOISE[signal]);
  }
}

/**
 * Our choice between the structures. Unlike the AIC ratio it has no unit, and it allows for correlated residuals. It rests on
 * the known dose: ammonium that is there and takes no oxygen shows that the nitrifiers have stopped.
 */
function showsNitrifiers(belief: Belief): boolean {
  const { theta1, theta4 }: Values = valuesOf(belief.mean);
  return theta4 > 3 * deviationOf(belief, "theta4") && theta4 > 0.02 * theta1;
}

import { mean } from "../../estimator/fit/statistics.ts";
import type { TwinEvent } from "../../plant/events.ts";
import type { Plant } from "../../plant/plant.ts";
import type { Reading } from "../../plant/reading.ts";
import { type InjectionKind, type RespirometerSettings, signalOf } from "../../plant/respirometer.ts";
import type { Uncertain } from "../reactor/tracker.ts";
import { Analyst, type AnalystState, newAnalystState } from "./analyst.ts";
import { deviationOf, valuesOf } from "./belief.ts";
import { type Curve, curveOf, type Peak, peakOf, roughTransfer } from "./curve.ts";
import { type Cut, Cutter, type CutterState, type Injection } from "./cutter.ts";
import { type Fault, faultOf } from "./faults.ts";
import { estimateEvents, type Respirogram, respirogramEvent } from "./report.ts";
import { classify, kindOf, missed, newSequence, type SequenceState } from "./sequence.ts";
import { meaningOf, type SignalState } from "./signals.ts";

export interface RespirometerState {
  /** What it has learnt holds for as long as these stay the same. */
  settings: RespirometerSettings;
  signals: SignalState;
  cutter: CutterState;
  sequence: SequenceState;
  analyst: AnalystState;
  /** The last good calibration, with the oxygen that it took in mg/l. */
  reference: { peak: Peak; demand: number } | null;
  /** The samples since the last good calibration: when the first came, how many, and the largest dose over the vessel's volume. */
  samples: { first: number; count: number; dilution: number } | null;
  isRenewed: boolean;
}

/** What an injection says of the sludge or the instrument, in the terms that alerts are decided on. */
export interface Trial {
  kind: InjectionKind;
  injected: number;
  fault?: Fault;
  /** From a good calibration: the two populations' uptake rates, in mg/l/min. */
  activity?: {
    nitrifiers: Uncertain;
    heterotrophs: Uncertain;
    /** Good calibrations so far. */
    count: number;
    isRenewed: boolean;
    samples: RespirometerState["samples"];
  };
}

export interface Tested {
  time: number;
  events: TwinEvent[];
  trial: Trial;
}

/** In mg/l, where the plant file states none. */
const USUAL_NOISE = 0.03;
/** Until this many calibrations, a new opinion of which curves they are means that the first was wrong. */
const FIRST_CALIBRATIONS = 12;

export function respirometerStateFor(
  { sensors }: Plant,
  settings: RespirometerSettings,
  earlier: RespirometerState | null,
): RespirometerState {
  if (earlier && JSON.stringify(earlier.settings) === JSON.stringify(settings)) return earlier;
  const { noise, unit } = sensors.get(settings.oxygen) ?? {};
  const stated =
    noise && unit ? noise.absolute * unit.factor + noise.relative * settings.oxygenSaturation : USUAL_NOISE;
  return {
    settings,
    signals: { last: {}, protons: 0 },
    cutter: { recent: [], open: null, unbroken: 0 },
    sequence: newSequence(settings.samplesPerCalibration),
    analyst: newAnalystState(stated),
    reference: null,
    samples: null,
    isRenewed: false,
  };
}

/** The respirometer's twin: readings -> curves -> fits -> the sludge's activity. */
export class Respirometer {
  private readonly plant: Plant;
  private readonly settings: RespirometerSettings;
  private readonly state: RespirometerState;
  private readonly hasSignals: boolean;
  private readonly cutter: Cutter;
  private readonly analyst: Analyst;

  constructor(plant: Plant, state: RespirometerState) {
    const { settings } = state;
    this.plant = plant;
    this.settings = settings;
    this.state = state;
    this.hasSignals = signalOf(settings, "calibration") !== undefined;
    this.cutter = new Cutter(state.cutter, !this.hasSignals);
    this.analyst = new Analyst(settings, state.analyst);
  }

  /** `now` is the reading's time, or later for a straggler. */
  take(reading: Reading, now: number): Tested[] {
    const meaning = meaningOf(this.plant, this.settings, this.state.signals, reading);
    if (!meaning) return [];
    if ("renewal" in meaning) this.renewSludge();
    if ("injection" in meaning) return this.finish(this.cutter.inject(reading.time, meaning.injection), now);
    if (!("point" in meaning)) return [];
    const ended = this.cutter.add(meaning.point, this.noise, this.analyst.baseline());
    return ended || this.hasSignals || this.state.cutter.open ? this.finish(ended, now) : this.overdue(now);
  }

  passTime(now: number): Tested[] {
    return this.finish(this.cutter.passTime(now), now);
  }

  renewSludge(): void {
    this.analyst.renewSludge();
    Object.assign(this.state, { isRenewed: true, samples: null });
  }

  private get noise(): number {
    return this.state.analyst.noise.oxygen.deviation;
  }

  private finish(cut: Cut | undefined, now: number): Tested[] {
    if (!cut) return [];
    const curve = curveOf(cut, this.noise);
    const fault = faultOf(cut, this.noise);
    const { kind, dose } = cut.injection ?? this.recognise(cut, curve);
    const dilution = dose / this.settings.volume;
    if (kind === "sample")
      this.state.samples = {
        first: this.state.samples?.first ?? cut.injected,
        count: (this.state.samples?.count ?? 0) + 1,
        dilution: Math.max(dilution, this.state.samples?.dilution ?? 0),
      };
    const found = { kind, injected: cut.injected, curve };
    if (fault) return [this.unusable({ ...found, fault, nitrifies: false }, now)];
    return [kind === "calibration" ? this.calibration(found, dilution, now) : this.sample(found, dilution, now)];
  }

  private calibration(found: Pick<Respirogram, "kind" | "injected" | "curve">, dilution: number, now: number): Tested {
    const { state } = this;
    const analysis = this.analyst.calibration(found.curve, found.injected, dilution);
    const { fit } = analysis;
    if (!fit) return this.unusable({ ...found, ...analysis }, now);
    const peak = peakOf(found.curve, Number(this.analyst.baseline()));
    const demand = fit.values.transfer * peak.area;
    const respirogram = { ...found, ...analysis, peak, earlierPeak: state.reference?.peak, stBOD: demand / dilution };
    state.reference = { peak, demand };
    const rate = (name: string): Uncertain => ({ value: fit.values[name], deviation: deviationOf(fit.belief, name) });
    const tested = this.tested(respirogram, now, this.activity(rate("theta4"), rate("theta1")));
    return { ...tested, events: [...tested.events, ...estimateEvents(fit.belief, now)] };
  }

  private sample(found: Pick<Respirogram, "kind" | "injected" | "curve">, dilution: number, now: number): Tested {
    const { reference } = this.state;
    const peak = peakOf(found.curve, this.analyst.baseline() ?? found.curve.before);
    // Eq. 1 of the paper, by area, and before the sample's dilution.
    const stBOD = reference ? ((peak.area / reference.peak.area) * reference.demand) / dilution : undefined;
    return this.tested({ ...found, ...this.analyst.sample(found.curve, found.injected), peak, stBOD }, now);
  }

  /** Sludge that does not answer a dose has a dry pump, unless it has stopped breathing altogether. */
  private unusable(respirogram: Respirogram, now: number): Tested {
    const { belief, noise } = this.state.analyst;
    if (!belief || respirogram.kind !== "calibration" || respirogram.fault !== "dry")
      return this.tested(respirogram, now);
    const { OUR_end, transfer } = valuesOf(belief.mean);
    const risen = mean(respirogram.curve.oxygen) - Number(this.analyst.baseline());
    if (!(risen > Math.max(5 * noise.oxygen.deviation, (0.5 * OUR_end) / transfer)))
      return this.tested(respirogram, now);
    const stopped = { value: 0, deviation: 0 };
    const tested = this.tested(respirogram, now, this.activity(stopped, stopped));
    return { ...tested, trial: { ...tested.trial, fault: undefined } };
  }

  private activity(nitrifiers: Uncertain, heterotrophs: Uncertain): Trial["activity"] {
    const { isRenewed, samples, analyst } = this.state;
    Object.assign(this.state, { isRenewed: false, samples: null });
    return { nitrifiers, heterotrophs, count: analyst.calibrations, isRenewed, samples };
  }

  private tested(respirogram: Respirogram, time: number, activity?: Trial["activity"]): Tested {
    const { kind, injected, fault } = respirogram;
    return {
      time,
      events: [respirogramEvent(this.settings, respirogram, time)],
      trial: { kind, injected, fault, activity },
    };
  }

  /** Without signals, the place in the instrument's round says what was injected. */
  private recognise({ injected }: Cut, curve: Curve): Injection {
    const { settings, state } = this;
    const { Y_H, Y_A, i_XB } = settings.sludge;
    const { COD, ammonium, dose } = settings.calibration;
    const expected =
      (((1 - Y_H) * COD + (4.57 - Y_A) * Math.max(0, ammonium - i_XB * Y_H * COD)) * Number(dose)) / settings.volume;
    const peak = peakOf(curve, curve.before);
    const transfer = state.analyst.belief ? valuesOf(state.analyst.belief.mean).transfer : roughTransfer(curve);
    const before = state.sequence.calibration;
    const kind = classify(state.sequence, injected, peak, (Number(transfer) * peak.area) / expected);
    if (before !== null && before !== state.sequence.calibration && state.analyst.calibrations < FIRST_CALIBRATIONS)
      Object.assign(state.analyst, newAnalystState(this.noise));
    return { kind, dose: Number(settings[kind].dose) };
  }

  /** Without signals, an injection that the oxygen does not answer shows only as a pause that is too long. */
  private overdue(now: number): Tested[] {
    const { sequence, cutter } = this.state;
    const injected = missed(sequence, now);
    if (injected === undefined || injected < cutter.unbroken) return [];
    const curve = curveOf({ injected, before: Number.NaN, points: cutter.recent }, this.noise);
    const isStill = cutter.recent.every(({ oxygen }) => oxygen === cutter.recent[0].oxygen);
    const fault = isStill ? "stuck" : "dry";
    return [this.unusable({ kind: kindOf(sequence), injected, curve, fault, nitrifies: false }, now)];
  }
}

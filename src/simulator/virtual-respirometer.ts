import { constantOf } from "../model/algebra/term.ts";
import { activityLeft, type DoseResponse } from "../model/process/toxicants.ts";
import type { Plant } from "../plant/plant.ts";
import type { Reading } from "../plant/reading.ts";
import { type InjectionKind, type RespirometerSettings, signalOf } from "../plant/respirometer.ts";
import type { Sensor } from "../plant/sensor.ts";
import { DAY, MINUTE, SECOND } from "../plant/time.ts";
import { fromInternal } from "../plant/units.ts";
import { type VesselValues, vessel } from "../twin/respirometer/vessel.ts";
import { asShown, type Incident } from "./incidents.ts";
import { autocorrelated, normalStream } from "./noise.ts";

/** What the sample pump draws, in mg/l. */
export interface Wastewater {
  COD: number;
  ammonium: number;
  toxicants: Record<string, number>;
}

export interface RespirometerRun {
  seed: number;
  start: number;
  incidents: Incident[];
  /** Outranks the sludge and instrument of 1996, by the names of models/respirometer.yaml. */
  values?: VesselValues;
  doseResponses?: DoseResponse[];
}

/** Injections follow each other at this pace. */
export const CYCLE = 30 * MINUTE;
const EVERY = 10 * SECOND;
const MINUTES = Array.from({ length: CYCLE / EVERY }, (_, i) => ((i + 1) * EVERY) / MINUTE);

const OF_1996 = { theta1: 2.22, theta4: 1, transfer: 0.38, OUR_end: 0.2, lag: 0.25, tau: 0.4 };
/** In m3, for a dose that a sensor reports. */
const USUAL_DOSE = { calibration: 14e-6, sample: 500e-6 };
/** Of the wastewater's COD. */
const FRACTIONS = { ready: 0.2, slow: 0.25 };
/** The rates and the aeration wander by this share, over some days. A pump scatters from dose to dose. */
const WANDER = { size: 0.025, memory: 2 * DAY };
const PUMP_SCATTER = 0.01;
const SPIKES = { beyond: 3.5, size: 1 };
const RATES = { theta1: "mu_max_H", theta4: "mu_max_A" };

/** A RODTOX on the influent: samples and calibrations in turn, with noisy readings. */
export class VirtualRespirometer {
  private readonly plant: Plant;
  private readonly settings: RespirometerSettings;
  private readonly run: RespirometerRun;
  private readonly normal: () => number;
  private readonly noise: () => number;
  private readonly wanders: [string, () => number][];
  private left: VesselValues = {};
  private toxicants: Record<string, number> = {};
  private lastSent: number | undefined;
  /** In meq/l. */
  private readonly titrated = { base: 0, acid: 0 };

  constructor(plant: Plant, settings: RespirometerSettings, run: RespirometerRun) {
    this.plant = plant;
    this.settings = settings;
    this.run = run;
    this.normal = normalStream(run.seed, "respirometer");
    this.noise = autocorrelated(normalStream(run.seed, settings.oxygen), 0.6);
    this.wanders = ["theta1", "theta4", "transfer"].map((name) => [
      name,
      autocorrelated(normalStream(run.seed, name), Math.exp(-CYCLE / WANDER.memory)),
    ]);
  }

  /** The injection at `elapsed`, a multiple of CYCLE, and the readings up to the next. `truth` is for tests. */
  cycle(elapsed: number, wastewater: Wastewater): { kind: InjectionKind; readings: Reading[]; truth: VesselValues } {
    const { settings } = this;
    const rounds = settings.samplesPerCalibration + 1;
    const kind = (elapsed / CYCLE) % rounds === rounds - 1 ? "calibration" : "sample";
    const { dose } = settings[kind];
    const volume = typeof dose === "number" ? dose : USUAL_DOSE[kind];
    const truth = this.startOf(kind, elapsed, volume / settings.volume, wastewater);
    const { probe, protons, left } = vessel().run(truth, MINUTES);
    this.left = left;

    const signal = signalOf(settings, kind);
    const readings = signal ? this.reading(signal, elapsed, typeof dose === "number" ? 1 : volume) : [];
    const scatter = this.plant.sensors.get(settings.oxygen)?.noise?.absolute ?? 0.02;
    for (const [i, oxygen] of probe.entries()) {
      const at = elapsed + (i + 1) * EVERY;
      const draw = this.normal();
      const spike = Math.abs(draw) > SPIKES.beyond ? Math.sign(draw) * SPIKES.size : 0;
      readings.push(...this.titration(at, protons[i] - (protons[i - 1] ?? 0)));
      readings.push(
        ...this.reading(settings.oxygen, at, Number(Math.max(0, oxygen + scatter * this.noise() + spike).toFixed(2))),
      );
    }
    return { kind, readings, truth };
  }

  private startOf(kind: InjectionKind, elapsed: number, stated: number, wastewater: Wastewater): VesselValues {
    const { sludge, calibration, oxygenSaturation: saturation, carryOver = 1 - stated } = this.settings;
    const { Y_H, Y_A, i_XB, K_mH, K_mA, K_OH, K_OA } = sludge;
    const values: VesselValues = {
      ...{
        theta3: (1 - Y_H) * K_mH,
        theta6: (4.57 - Y_A) * K_mA,
        N_per_O: (i_XB * Y_H) / (1 - Y_H),
        O_per_N: 4.57 - Y_A,
      },
      ...{ K_OH, K_OA, saturation, calibration: 1, sample: 1 },
      ...OF_1996,
      ...this.run.values,
    };
    for (const [name, wander] of this.wanders) values[name] *= Math.exp(WANDER.size * wander());
    for (const { vessel: changes = {} } of this.run.incidents)
      for (const [name, change] of Object.entries(changes)) values[name] = change(values[name], elapsed);

    const dilution = stated * values[kind] * (1 + PUMP_SCATTER * this.normal());
    const fed = kind === "sample" ? wastewater : { ...calibration, toxicants: {} };
    const kept = (name: string): number => carryOver * (this.left[name] ?? 0);
    const names = new Set([...Object.keys(this.toxicants), ...Object.keys(fed.toxicants)]);
    const held = (name: string): number =>
      carryOver * (this.toxicants[name] ?? 0) + dilution * ((fed as Wastewater).toxicants[name] ?? 0);
    this.toxicants = Object.fromEntries([...names].map((name) => [name, held(name)]));
    for (const [name, parameter] of Object.entries(RATES))
      for (const curve of this.run.doseResponses ?? [])
        if (curve.parameter === parameter)
          values[name] *= Number(constantOf(activityLeft(this.toxicants[curve.toxicant] ?? 0, curve)));

    const demand = (1 - Y_H) * fed.COD * dilution;
    const baseline = saturation - values.OUR_end / values.transfer;
    return {
      ...values,
      D_H: kept("D_H") + demand * (kind === "sample" ? FRACTIONS.ready : 1),
      D_slow: kept("D_slow") + demand * (kind === "sample" ? FRACTIONS.slow : 0),
      S_N: kept("S_N") + fed.ammonium * dilution,
      S_O: this.left.S_O ?? baseline,
      probe: this.left.probe ?? baseline,
    };
  }

  /** The titrator doses in drops, so its totals rise in steps. */
  private titration(elapsed: number, protons: number): Reading[] {
    const { titration, volume } = this.settings;
    if (!titration) return [];
    this.titrated[protons > 0 ? "base" : "acid"] += Math.abs(protons);
    return (["base", "acid"] as const).flatMap((titrant) => {
      const dosed = (Math.floor(this.titrated[titrant] / 0.005) * 0.005 * volume) / titration.normality;
      return titration[titrant] ? this.reading(titration[titrant], elapsed, dosed) : [];
    });
  }

  private reading(sensor: string, elapsed: number, internal: number): Reading[] {
    const honest = fromInternal(internal, (this.plant.sensors.get(sensor) as Sensor).unit);
    const value = asShown(this.run.incidents, sensor, elapsed, honest, this.lastSent);
    if (sensor === this.settings.oxygen) this.lastSent = value;
    return value === undefined
      ? []
      : [{ sensor, time: this.run.start + elapsed, value: Number(value.toPrecision(7)), quality: "good" }];
  }
}

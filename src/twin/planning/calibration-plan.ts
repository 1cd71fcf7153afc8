import type { TwinEvent } from "../../plant/events.ts";
import { InputError } from "../../plant/input-error.ts";
import type { Planning } from "../../plant/planning.ts";
import type { Plant } from "../../plant/plant.ts";
import type { RespirometerSettings } from "../../plant/respirometer.ts";
import { DAY, MINUTE } from "../../plant/time.ts";
import { toInternal } from "../../plant/units.ts";
import { respirometerStateFor } from "../respirometer/respirometer.ts";
import { bestMixture } from "./best-mixture.ts";
import { type Bench, baselineOf, informationIn, responseTo, type Trial } from "./calibration-trial.ts";
import { type PresentSludge, presentSludge } from "./present-sludge.ts";

/** Vanrolleghem et al. (1996) inject 14 ml of 20 g COD/l and 2 g N/l into 10 l. */
const PAPER = { acetate: 28, ammonium: 2.8, dilution: 1.4e-3 };

export interface CalibrationPlan extends Omit<PresentSludge, "sludge"> {
  plant: Plant;
  bench: Bench;
  limits: Planning["calibration"];
  /** Of the pump's dose, in m3. */
  volume: number;
  planned: Trial;
  present: Trial;
  paper: Trial;
}

/** `events` are a twin's, for the sludge as it is now. */
export function planCalibration(plant: Plant, limits: Planning["calibration"], events?: TwinEvent[]): CalibrationPlan {
  const settings = respirometerOf(plant);
  const { sludge, ...origin } = presentSludge(settings, limits, events);
  const { oxygen: noise } = respirometerStateFor(plant, settings, null).analyst.noise;
  const bench = { settings, sludge, noise, cycle: (limits.cycle * DAY) / MINUTE };
  if (!(limits.minOxygen < baselineOf(bench)))
    throw new InputError(`The oxygen rests at ${baselineOf(bench).toFixed(2)} mg/l, under the floor. Lower the floor.`);

  const volume = pumpedVolume(plant, settings);
  const { COD, ammonium } = settings.calibration;
  const dilution = volume / settings.volume;
  const [present, paper] = [{ acetate: COD * dilution, ammonium: ammonium * dilution }, PAPER].map((mixture) => {
    const response = responseTo(bench, { acetate: mixture.acetate, ammonium: mixture.ammonium });
    const information = informationIn(bench, response);
    if (!information)
      throw new InputError("The respirometer's model has no solution for this sludge. Check its units.");
    return { ...response, ...information };
  });
  return { ...origin, plant, bench, limits, volume, present, paper, planned: bestMixture(bench, limits, present) };
}

export function respirometerOf({ respirometer, file }: Plant): RespirometerSettings {
  if (respirometer) return respirometer;
  throw new InputError(`${file.name} has no respirometer. Add one, as in examples/hospital/plant.yaml.`);
}

function pumpedVolume({ sensors }: Plant, { calibration: { dose }, volume }: RespirometerSettings): number {
  if (typeof dose === "number") return dose;
  const sensor = sensors.get(dose);
  return sensor?.typical ? toInternal(sensor.typical, sensor.unit) : PAPER.dilution * volume;
}

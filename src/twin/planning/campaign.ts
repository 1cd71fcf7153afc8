import { sum } from "../../estimator/fit/statistics.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { Planning } from "../../plant/planning.ts";
import type { Affinities } from "./acclimatising-model.ts";
import { type Day, DosedPlant } from "./dosed-plant.ts";
import { volumeOf } from "./ledger.ts";
import { startingAt } from "./starting-point.ts";
import { enlarged } from "./usual-feed.ts";

/** Tanks are tried at these multiples of the plant file's, from 1 to about 10. */
const SIZES = Array.from({ length: 11 }, (_, i) => 1.26 ** i);
const HALVINGS = 7;

/** The weeks in which a new surfactant is in the wastewater. Amounts are in g for each m3 of tank. */
export interface Campaign {
  discharged: number;
  /** The part of that which was above the consent. */
  overConsent: number;
  excessSludge: number;
  oxygen: number;
  /** By day, in mg/l. */
  effluentCOD: number[];
  /** In g O2/m3 a day. */
  peakUptake: number;
}

export interface Design {
  /** The plant at this size, with a sludge that is new to the surfactant. */
  model: PlantModel;
  volume: number;
  /** Of the blowers, in kW. */
  power: number;
  /** The highest in the campaign that it is designed for. It passes the consent where no size keeps to that. */
  effluentCOD: number;
}

/** `load` is in g COD a day. */
export function runCampaign(
  model: PlantModel,
  load: number,
  { campaign, consent }: Planning["cost"],
  findsPeakUptake = false,
): Campaign {
  const doses = new Float64Array(campaign).fill(load / volumeOf(model.plant));
  const days = new DosedPlant(model).run(doses, { findsPeakUptake });
  const { discharged, excessSludge, oxygen } = days[days.length - 1];
  return {
    discharged: discharged.value,
    overConsent: overConsent(days, consent),
    excessSludge: excessSludge.value,
    oxygen: oxygen.value,
    effluentCOD: days.map(({ effluentCOD }) => effluentCOD.value),
    peakUptake: Math.max(...days.map(({ uptake }) => uptake.value)),
  };
}

/** A day's discharge is taken to have left at that day's highest concentration. */
export function overConsent(days: Day[], consent: number): number {
  return sum(
    days.map(({ discharged, effluentCOD }, i) => {
      const share = effluentCOD.value > consent ? 1 - consent / effluentCOD.value : 0;
      return share * (discharged.value - (days[i - 1]?.discharged.value ?? 0));
    }),
  );
}

/** The smallest plant, from the file's own up, that keeps to the consent with a sludge that starts as `prepared`. */
export function designFor(
  model: PlantModel,
  prepared: Affinities | undefined,
  load: number,
  settings: Planning["cost"],
): Design {
  const campaignAt = (size: number, findsPeakUptake = false): Campaign =>
    runCampaign(enlarged(prepared ? startingAt(model, prepared) : model, size), load, settings, findsPeakUptake);
  const worstAt = (size: number): number => Math.max(...campaignAt(size).effluentCOD);

  const tried: number[] = [];
  const first = SIZES.findIndex((size) => tried[tried.push(worstAt(size)) - 1] <= settings.consent);
  let size = SIZES[first < 0 ? tried.indexOf(Math.min(...tried)) : first];
  for (let tooSmall = SIZES[first - 1], i = 0; first > 0 && i < HALVINGS; i++) {
    const middle = (tooSmall + size) / 2;
    if (worstAt(middle) <= settings.consent) size = middle;
    else tooSmall = middle;
  }

  const volume = size * volumeOf(model.plant);
  const kgOxygenAnHour = (campaignAt(size, true).peakUptake * volume) / 24 / 1000;
  return {
    model: enlarged(model, size),
    volume,
    power: kgOxygenAnHour / settings.kgOxygenPerKWh,
    effluentCOD: worstAt(size),
  };
}

import type { PlantModel } from "../../model/plant-model.ts";
import { occasionalSensors } from "../../plant/respirometer.ts";
import { DAY, HOUR } from "../../plant/time.ts";
import { fromInternal, type Unit } from "../../plant/units.ts";
import { Reactor } from "../../twin/reactor/reactor.ts";
import { ESTIMATES } from "../../twin/respirometer/report.ts";

export interface Quantity {
  name: string;
  unit: string;
  /** In that unit. */
  limit?: number;
}

export interface Estimated extends Quantity {
  title?: string;
  /** In milliseconds, for one that does not come with each step. */
  longestPause?: number;
  /** An alert watches it, so it has a healthy level. */
  isWatched?: boolean;
}

const ACCLIMATISATION: Estimated[] = [
  { name: "acclimatisation", unit: "%" },
  { name: "days_until_acclimatised", unit: "d" },
].map((estimate) => ({ ...estimate, longestPause: 2.5 * DAY }));

export const RESPIROMETER_ESTIMATES: Estimated[] = [
  { name: ESTIMATES.theta4, title: "Respirometer: nitrifiers' activity, θ4", unit: "mg/l/min", isWatched: true },
  { name: ESTIMATES.theta1, title: "Respirometer: heterotrophs' activity, θ1", unit: "mg/l/min", isWatched: true },
  { name: ESTIMATES.transfer, title: "Respirometer: kLa", unit: "1/min" },
].map((estimate) => ({ ...estimate, longestPause: 6 * HOUR }));

/** All that a plant's dashboards take from its file, but for its name. */
export interface Outline {
  timezone: string;
  /** A probe is a sensor that the twin models and forecasts. */
  sensors: (Quantity & { isProbe: boolean; isIrregular: boolean; measures?: string })[];
  limits: Quantity[];
  estimates: Estimated[];
  hasRivals: boolean;
  hasRespirometer: boolean;
  hasAdvice: boolean;
}

export function outlineOf(model: PlantModel): Outline {
  const { plant, process } = model;
  const { probes, limited, reported } = new Reactor(model);
  const limitOf = (quantity: string | undefined, unit: Unit): number | undefined => {
    const limit = limited.find(({ name }) => name === quantity)?.limit;
    return limit === undefined ? undefined : Number(fromInternal(limit, unit).toPrecision(6));
  };
  const acclimatises = reported.some(({ name }) => process.acclimatises?.[name]);
  const occasional = plant.respirometer ? occasionalSensors(plant.respirometer) : [];
  const watched = [process.roles.nitrifierGrowth, process.roles.nitrification];
  return {
    timezone: plant.timezone,
    sensors: [...plant.sensors.values()].map(({ name, unit, measures, every }) => ({
      name,
      unit: unit.text,
      limit: limitOf(measures, unit),
      isProbe: probes.some((probe) => probe.name === name),
      isIrregular: every === "irregular" || occasional.includes(name),
      measures,
    })),
    limits: limited.map(({ name, unit }) => ({ name, unit: unit.text, limit: limitOf(name, unit) })),
    estimates: [
      ...reported.map(({ name, unit }) => ({ name, unit: unit.text, isWatched: watched.includes(name) })),
      ...(acclimatises ? ACCLIMATISATION : []),
      ...(plant.respirometer ? RESPIROMETER_ESTIMATES : []),
    ],
    hasRivals: Object.keys(plant.structure?.rivals ?? {}).length > 0,
    hasRespirometer: plant.respirometer !== undefined,
    hasAdvice: plant.protection !== undefined,
  };
}

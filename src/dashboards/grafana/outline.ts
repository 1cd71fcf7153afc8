import type { PlantModel } from "../../model/plant-model.ts";
import { fromInternal, type Unit } from "../../plant/units.ts";
import { Reactor } from "../../twin/reactor/reactor.ts";

export interface Quantity {
  name: string;
  unit: string;
  /** In that unit. */
  limit?: number;
}

/** All that a plant's dashboards take from its file, but for its name. */
export interface Outline {
  timezone: string;
  /** A probe is a sensor that the twin models and forecasts. */
  sensors: (Quantity & { isProbe: boolean; isIrregular: boolean; measures?: string })[];
  limits: Quantity[];
  /** One that an alert watches has a healthy level. */
  estimates: (Quantity & { isDaily?: boolean; isWatched?: boolean })[];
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
  const watched = [process.roles.nitrifierGrowth, process.roles.nitrification];
  const daily = [
    { name: "acclimatisation", unit: "%", isDaily: true },
    { name: "days_until_acclimatised", unit: "d", isDaily: true },
  ];
  return {
    timezone: plant.timezone,
    sensors: [...plant.sensors.values()].map(({ name, unit, measures, every }) => ({
      name,
      unit: unit.text,
      limit: limitOf(measures, unit),
      isProbe: probes.some((probe) => probe.name === name),
      isIrregular: every === "irregular",
      measures,
    })),
    limits: limited.map(({ name, unit }) => ({ name, unit: unit.text, limit: limitOf(name, unit) })),
    estimates: [
      ...reported.map(({ name, unit }) => ({ name, unit: unit.text, isWatched: watched.includes(name) })),
      ...(acclimatises ? daily : []),
    ],
    hasRivals: Object.keys(plant.structure?.rivals ?? {}).length > 0,
    hasRespirometer: plant.respirometer !== undefined,
    hasAdvice: false,
  };
}

import type { PlantModel } from "../../model/plant-model.ts";
import { cycleLength } from "../../model/programme.ts";
import { typicalOf } from "../../model/simulate.ts";
import type { Source } from "../../plant/fields.ts";
import type { Plant } from "../../plant/plant.ts";
import { DAY } from "../../plant/time.ts";
import { fromInternal } from "../../plant/units.ts";
import { varied } from "./acclimatising-model.ts";
import { volumeOf } from "./ledger.ts";

const usual = (model: PlantModel, source: Source = 0): number =>
  typeof source === "number" ? source : (typicalOf(model, source) ?? 0);

function usualAmount(model: PlantModel, section: string[], name: string, text: string | undefined): number {
  const path = [...section, name];
  return text === undefined ? 0 : usual(model, model.source(path, text, model.component(path, name).unit));
}

/** The surfactant that the plant file feeds in a day, in g COD for each m3 of tank. */
export function usualLoad(model: PlantModel): number {
  const { cycle, influent } = model.plant;
  const dissolved = usualAmount(model, ["influent"], "S1", influent?.S1);
  if (!cycle) return (dissolved * usual(model, influent?.flow)) / volumeOf(model.plant);
  const dosed = usualAmount(model, ["cycle", "dose"], "S1", cycle.dose.S1);
  return ((dosed + cycle.exchange * dissolved) * DAY) / cycleLength(cycle);
}

export function withoutSurfactant({ cycle, influent }: Plant): Partial<Plant> {
  const none = { S1: "0 mg/l" };
  return {
    cycle: cycle && { ...cycle, startsOn: undefined, dose: { ...cycle.dose, ...none } },
    influent: influent && Object.assign({ ...influent }, none),
  };
}

/** Tanks that are `factor` times as large, for the same wastewater. */
export function enlarged(model: PlantModel, factor: number): PlantModel {
  const { cycle, tanks } = model.plant;
  const diluted = Object.entries(cycle?.dose ?? {}).map(([name, text]) => {
    const { unit } = model.component(["cycle", "dose", name], name);
    return [name, `${fromInternal(usualAmount(model, ["cycle", "dose"], name, text) / factor, unit)} ${unit.text}`];
  });
  return varied(model, {
    tanks: tanks.map((tank) => ({ ...tank, volume: factor * tank.volume })),
    cycle: cycle && { ...cycle, exchange: cycle.exchange / factor, dose: Object.fromEntries(diluted) },
  });
}

import type { History } from "../../history/history.ts";
import { buildFlowsheet } from "../../model/flowsheet/flowsheet.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { StatusEvent } from "../../plant/events.ts";
import type { Plant } from "../../plant/plant.ts";
import { INJECTIONS, occasionalSensors, signalOf } from "../../plant/respirometer.ts";
import type { Sensor } from "../../plant/sensor.ts";
import { DAY, isoTime, SECOND } from "../../plant/time.ts";
import { fromInternal, type Unit } from "../../plant/units.ts";
import type { PlantDetail, PlantSummary, SensorDetail } from "./wire.ts";

const timeOrNull = (time: number | undefined): string | null => (time === undefined ? null : isoTime(time));

export function plantSummary({ name, timezone, sensors }: Plant, history: History): PlantSummary {
  const [status = null] = history.events(name, { types: ["status"], limit: 1 }) as StatusEvent[];
  return {
    name,
    timezone,
    newest: timeOrNull(history.newest(name)),
    sensors: [...sensors.values()].map(({ name, unit, measures = null }) => ({ name, unit: unit.text, measures })),
    status,
    alarms: history.alarms(name),
  };
}

const shown = (value: number, unit: Unit): number => Number(fromInternal(value, unit).toPrecision(6));

export function plantDetail(model: PlantModel, history: History): PlantDetail {
  const { plant } = model;
  const { tanks, recycles, influent, settler, cycle, respirometer, protection } = plant;
  const { signals } = buildFlowsheet(model);
  const limits = Object.entries(plant.limits).map(([quantity, text]) => {
    const { unit } = signals.get(quantity);
    return { quantity, unit, value: model.constant(["limits", quantity], text, unit) };
  });
  const limitOn = ({ measures, unit }: Sensor): number | null => {
    const leaving = measures?.replace(`${tanks.at(-1)?.name}.S_`, "effluent.S_");
    const [limit] = [measures, leaving].flatMap((name) => limits.filter(({ quantity }) => quantity === name));
    return limit ? shown(limit.value, unit) : null;
  };
  const uses = inputUses(plant);
  const detailOf = (sensor: Sensor): SensorDetail => {
    const { name, unit, measures = null, range = null } = sensor;
    const [place = null, quantity = null] = measures?.split(".") ?? uses.get(name) ?? [];
    const every = paceOf(sensor, plant);
    return { name, unit: unit.text, measures, place, quantity, range, limit: limitOn(sensor), every };
  };
  return {
    ...plantSummary(plant, history),
    oldest: timeOrNull(history.oldest(plant.name)),
    sensors: [...plant.sensors.values()].map(detailOf),
    tanks: tanks.map(({ name, volume, aeration, feed = null }) => ({ name, volume, aerated: !!aeration, feed })),
    recycles,
    influent: influent || cycle ? { flow: influent?.flow ?? null } : null,
    settler: settler ? { return: settler.return ?? null } : null,
    batch: cycle !== undefined,
    respirometer: respirometer ? { volume: respirometer.volume } : null,
    protection: {
      calamityBasin: protection?.calamityBasin ?? null,
      sludgeStorage: protection?.sludgeStorage ?? null,
      bypass: protection?.bypass ?? false,
    },
    limits: limits.map(({ quantity, value, unit }) => ({ quantity, limit: shown(value, unit), unit: unit.text })),
  };
}

function paceOf({ name, every, onChange }: Sensor, { respirometer }: Plant): SensorDetail["every"] {
  if (onChange) return "on-change";
  if (respirometer && occasionalSensors(respirometer).includes(name)) return "irregular";
  return typeof every === "number" ? Math.round((every * DAY) / SECOND) : (every ?? null);
}

/** Where the plant file uses each sensor that is an input, and as what. */
function inputUses(plant: Plant): Map<unknown, [string, string]> {
  const { tanks, influent, cycle, settler, temperature, respirometer, protection } = plant;
  const uses = new Map<unknown, [string, string]>();
  const note = (place: string, sources: object): void => {
    for (const [quantity, source] of Object.entries(sources)) uses.set(source, [place, quantity]);
  };
  for (const { name, aeration } of tanks)
    note(name, { air: aeration?.airflow, aerator: aeration?.switch, kLa: aeration?.kLa, S_O: aeration?.oxygen });
  note("influent", { ...influent, ...cycle?.dose });
  note("settler", { return: settler?.return, waste: settler?.waste });
  note("basin", { inlet: protection?.toBasin, outlet: protection?.fromBasin });
  note("bypass", { inlet: protection?.toBypass });
  note(tanks[0].name, { temperature });
  if (respirometer) {
    const { oxygen, renewal, titration } = respirometer;
    const injections = Object.fromEntries(INJECTIONS.map((kind) => [kind, signalOf(respirometer, kind)]));
    note("respirometer", { S_O: oxygen, renewal, ...titration, ...injections });
  }
  return uses;
}

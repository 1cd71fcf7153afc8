import { buildFlowsheet } from "../../model/flowsheet/flowsheet.ts";
import type { Signal } from "../../model/flowsheet/signals.ts";
import { PlantModel } from "../../model/plant-model.ts";
import { Starter } from "../../model/start.ts";
import { System } from "../../model/system.ts";
import type { Population } from "../../plant/events.ts";
import type { Plant } from "../../plant/plant.ts";
import type { Sensor } from "../../plant/sensor.ts";
import { KINDS, type Unit } from "../../plant/units.ts";
import type { Reactor } from "../reactor/reactor.ts";
import { POPULATIONS, responseOf } from "./toxic-load.ts";

/** The inputs that a rehearsal sets. No sensor can have these names, as they hold a control character. */
export const LEVERS = { flow: "\tflow", toBasin: "\tto basin", toBypass: "\tto bypass" };
export const toxicInput = (population: Population): string => `\t${population}`;
export const toxicComponent = (population: Population): string => `_toxic_to_${population}`;

/** A copy of the plant in which all that an operator can do, and a toxic load, are inputs. */
export class StandIn {
  readonly system: System;
  readonly starter: Starter;
  /** The system's outputs, by name. One that the plant does not have is absent. */
  readonly rows = new Map<string, number>();
  /** What a what-if shows. */
  readonly shown: { name: string; unit: Unit }[];
  readonly ammonium: string | undefined;

  constructor({ model, system, limited, probes }: Reactor) {
    const isFree = ({ name }: { name: string }): boolean => name === "air_supply" || system.slotOf(name) >= 0;
    const flowsheet = buildFlowsheet(new PlantModel(leveredPlant(model)), { isFree, coarse: true });
    const { signals } = flowsheet;
    const { ammonium, nitrification } = model.process.roles;
    this.ammonium = signals.has(`effluent.${ammonium}`) ? `effluent.${ammonium}` : undefined;

    const measured = probes.map(({ name }) => String(model.plant.sensors.get(name)?.measures));
    const shown = new Set([...(this.ammonium ? [this.ammonium] : []), ...limited.map(({ name }) => name), ...measured]);
    const balances = [
      "influent.COD",
      "influent.TKN",
      "effluent.COD",
      "effluent.flow",
      "discharge.flow",
      "basin.volume",
    ];
    const sludge = [nitrification, ...POPULATIONS.map(toxicComponent)].map((name) => `mixed.${name}`);
    const outputs: Signal[] = [];
    for (const name of new Set([...shown, ...balances, ...sludge]))
      if (signals.has(name)) this.rows.set(name, outputs.push(signals.get(name)) - 1);
    this.shown = [...shown]
      .filter((name) => this.rows.has(name))
      .map((name) => ({ name, unit: signals.get(name).unit }));
    this.system = new System(
      flowsheet,
      outputs.map(({ term }) => term),
      2e-3,
    );
    this.starter = new Starter(this.system);
  }
}

function leveredPlant(model: PlantModel): Plant {
  const { plant } = model;
  if (plant.influent?.flow === undefined) return plant;
  const sensors = new Map(plant.sensors);
  const lever = (name: string, unit: Unit): string => {
    sensors.set(name, { name, unit } as Sensor);
    return name;
  };
  const [influent, toxicants] = [{ ...plant.influent }, { ...plant.toxicants }];
  influent.flow = lever(LEVERS.flow, KINDS.flow);
  for (const population of POPULATIONS) {
    const response = responseOf(model, population);
    if (!response) continue;
    const { parameter, slope, decay, kills } = response;
    toxicants[toxicComponent(population)] = { IC50: 1, IC20: 4 ** (-1 / slope), decay, kills, inhibits: [parameter] };
    influent[toxicComponent(population)] = lever(toxicInput(population), KINDS.concentration);
  }
  const protection = plant.protection && {
    ...plant.protection,
    toBasin: lever(LEVERS.toBasin, KINDS.number),
    toBypass: lever(LEVERS.toBypass, KINDS.number),
  };
  return { ...plant, sensors, influent, toxicants, protection };
}

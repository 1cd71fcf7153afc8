import { buildFlowsheet } from "../../model/flowsheet/flowsheet.ts";
import { PlantModel } from "../../model/plant-model.ts";
import type { Series } from "../../model/series.ts";
import { simulate, typicalOf } from "../../model/simulate.ts";
import { DAY, HOUR, MINUTE } from "../../plant/time.ts";
import { toInternal } from "../../plant/units.ts";
import { isSwitch } from "./reading-doubts.ts";

const QUANTITIES = ["mixed.TSS", "underflow.TSS", "effluent.TSS", "effluent.flow", "influent.COD"];
/** How long a plant that cycles runs before its last day is averaged. */
const RUN_IN = 40 * DAY;
/** It divides no usual cycle, so the samples fall on all of its phases. */
const SAMPLING = 7 * MINUTE;

export interface Figure {
  name: string;
  value: number;
  unit: string;
  /** Wide enough for any ordinary activated-sludge plant. */
  usual: [low: number, high: number];
}

export interface OperatingPoint {
  figures: Figure[];
  /** What each measuring sensor would read on average, in its own unit. */
  probes: Map<string, number>;
}

/** The plant with its sensors' measured means for their typical values. A start signal's value plays no part. */
export function atMeans({ plant }: PlantModel, means: ReadonlyMap<string, number>): PlantModel {
  const sensors = new Map(
    [...plant.sensors].map(([name, sensor]) => {
      const typical = means.get(name) ?? sensor.typical ?? (name === plant.cycle?.startsOn ? 1 : undefined);
      return [name, { ...sensor, typical }];
    }),
  );
  return new PlantModel({ ...plant, sensors });
}

/** The model's steady state, with the inputs at their typical values. */
export function operatingPoint(model: PlantModel): OperatingPoint {
  const { signals, probes } = buildFlowsheet(model);
  const steady = steadyValues(model, [...QUANTITIES.filter((name) => signals.has(name)), ...probes.keys()]);
  const quantity = (name: string): number =>
    signals.has(name) ? toInternal(steady.get(name) ?? Number.NaN, signals.get(name).unit) : Number.NaN;
  return { figures: figuresOf(model, quantity), probes: new Map([...steady].filter(([name]) => probes.has(name))) };
}

function steadyValues(model: PlantModel, columns: string[]): Map<string, number> {
  if (columns.length === 0) return new Map();
  const { plant } = model;
  const switches = [...plant.sensors.keys()].filter((name) => isSwitch(plant, name));
  const inputs = new Map(switches.map((name) => [name, hourlySpells(typicalOf(model, name) ?? 0.5)]));
  const cycles = plant.cycle || switches.length > 0 || plant.tanks.some(({ aeration }) => aeration?.timer);
  const duration = cycles ? RUN_IN : 1;
  const lastDay = [...simulate(model, { duration, every: SAMPLING, inputs, columns }).rows].filter(
    ({ time }) => time > duration - DAY,
  );
  return new Map(
    columns.map((name, i) => [name, lastDay.reduce((sum, { values }) => sum + values[i], 0) / lastDay.length]),
  );
}

/** Under a switch's mean a tank would never be anoxic. */
function hourlySpells(duty: number): Series {
  const on = Math.round(Math.min(Math.max(duty, 0.001), 0.999) * HOUR);
  const times = Array.from({ length: RUN_IN / HOUR }, (_, hour) => [hour * HOUR, hour * HOUR + on]).flat();
  return { times, values: times.map((_, i) => 1 - (i % 2)) };
}

/** A figure that the model cannot give comes out as NaN, and is left out. */
function figuresOf(model: PlantModel, quantity: (name: string) => number): Figure[] {
  const { tanks, cycle, settler, influent } = model.plant;
  const level = (source?: number | string): number =>
    (typeof source === "string" ? typicalOf(model, source) : source) ?? Number.NaN;
  const volume = tanks.reduce((sum, tank) => sum + tank.volume, 0);
  const period = cycle?.phases.reduce((sum, phase) => sum + phase.for, 0) ?? Number.NaN;
  const flow = cycle ? (cycle.exchange * volume) / period : level(influent?.flow);
  const solids = quantity("mixed.TSS");
  const lost = level(settler?.waste) * quantity("underflow.TSS") + quantity("effluent.flow") * quantity("effluent.TSS");
  const sludgeAge = cycle
    ? period / cycle.waste
    : (settler?.sludgeAge ?? (volume * solids) / (settler ? lost : flow * solids));
  const loading = (flow * quantity("influent.COD")) / (volume * solids);
  const figures: Figure[] = [
    { name: "sludge age", value: sludgeAge, unit: "d", usual: [2, 60] },
    { name: "retention time", value: (24 * volume) / flow, unit: "h", usual: [2, 120] },
    { name: "loading", value: loading, unit: "kg COD/(kg TSS·d)", usual: [0.03, 1.5] },
    { name: "solids", value: solids, unit: "mg/l", usual: [800, 12_000] },
  ];
  return figures.filter(({ value }) => Number.isFinite(value));
}

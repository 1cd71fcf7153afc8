import { buildFlowsheet } from "../../model/flowsheet/flowsheet.ts";
import { PlantModel } from "../../model/plant-model.ts";
import { usualDrive } from "../../model/start.ts";
import { System } from "../../model/system.ts";
import { parsePlant } from "../../plant/plant.ts";
import { parseUnit } from "../../plant/units.ts";
import { YamlFile } from "../../plant/yaml-file.ts";

/** The parameters and starting contents of models/respirometer.yaml, in its units. What is left out has the model's value. */
export type VesselValues = Record<string, number>;

/** A way in which the values may move: the change in each for a step of one. */
export type Direction = Record<string, number>;

export interface Course {
  /** At each time asked for. */
  probe: Float64Array;
  protons: Float64Array;
  /** A row for each time, and a column for each direction. */
  probeGradients: Float64Array;
  protonGradients: Float64Array;
  /** The vessel's contents at the last time. */
  left: VesselValues;
}

const MINUTE_IN_DAYS = parseUnit("min").factor;
/** The probe's noise is far larger than this. */
const TOLERANCE = 1e-3;
const PLACE = "vessel";

/** The respirometer's model, compiled. It keeps nothing from one run to the next. */
export class Vessel {
  private readonly system: System;
  /** By state: its name in the model file, its unit's factor and its value there. */
  private readonly slots: { name: string; factor: number; nominal: number; isContent: boolean }[];

  constructor() {
    const text = `{ name: ${PLACE}, model: respirometer, tanks: [{ name: ${PLACE}, volume: 1 l }] }`;
    const model = new PlantModel(parsePlant(new YamlFile("respirometer", text)));
    const flowsheet = buildFlowsheet(model, { isFree: ({ kind }) => kind === "parameter" });
    const outputs = ["probe", "Hp"].map((name) => flowsheet.signals.get(`${PLACE}.${name}`).term);
    this.system = new System(flowsheet, outputs, TOLERANCE);
    this.slots = this.system.states.map(({ name, dial, component = name }) => ({
      name: component,
      factor: (dial ?? model.component([], component)).unit.factor,
      nominal: dial?.nominal ?? 0,
      isContent: !dial,
    }));
  }

  /** From the injection through `minutes`, which rise from zero or more. Throws SolverError. */
  run(values: VesselValues, minutes: ArrayLike<number>, directions: Direction[] = []): Course {
    const { system, slots } = this;
    const columns = directions.length;
    const seeds = new Float64Array(slots.length * columns);
    for (const [i, { name, factor }] of slots.entries())
      for (const [j, direction] of directions.entries()) seeds[i * columns + j] = (direction[name] ?? 0) * factor;
    const start = slots.map(({ name, factor, nominal }) => (name in values ? values[name] * factor : nominal));
    const trajectory = system.from(start, columns > 0 ? { columns, values: seeds } : undefined);

    const [probe, protons] = ["probe", "Hp"].map((wanted) => {
      const slot = slots.findIndex(({ name }) => name === wanted);
      return { slot, values: new Float64Array(minutes.length), gradients: new Float64Array(minutes.length * columns) };
    });
    // The one input is the time since the injection.
    const age = usualDrive(system, () => 0);
    age.slope.fill(1);
    for (let i = 0, before = 0; i < minutes.length; before = minutes[i++]) {
      age.u.fill(before * MINUTE_IN_DAYS);
      const days = (minutes[i] - before) * MINUTE_IN_DAYS;
      if (days > 0)
        system.advance(trajectory, { u: age.u, slope: age.slope, end: 0, days, after: age, restarts: false });
      for (const { slot, values: course, gradients } of [probe, protons]) {
        course[i] = trajectory.x[slot] / slots[slot].factor;
        for (let j = 0; j < columns; j++) gradients[i * columns + j] = seeds[slot * columns + j] / slots[slot].factor;
      }
    }
    const left = slots.flatMap(({ name, factor, isContent }, i) =>
      isContent ? [[name, trajectory.x[i] / factor]] : [],
    );
    return {
      probe: probe.values,
      protons: protons.values,
      probeGradients: probe.gradients,
      protonGradients: protons.gradients,
      left: Object.fromEntries(left),
    };
  }
}

let compiled: Vessel | undefined;

/** All respirometers share one. */
export function vessel(): Vessel {
  compiled ??= new Vessel();
  return compiled;
}

import { div, mul, sub, type Term } from "../../model/algebra/term.ts";
import type { Dial } from "../../model/flowsheet/equations.ts";
import { buildFlowsheet, type Flowsheet } from "../../model/flowsheet/flowsheet.ts";
import type { Signal } from "../../model/flowsheet/signals.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { Starter } from "../../model/start.ts";
import { System } from "../../model/system.ts";
import { KINDS } from "../../plant/units.ts";
import { HABITS, type Habit, habitOf, RAMP, TREND } from "./habits.ts";

/** Sensor noise is far larger than this. */
const TOLERANCE = 3e-3;

/** An output of the compiled system. */
export interface Output extends Signal {
  name: string;
  /** Its place among the system's outputs. */
  row: number;
}

export interface Probe extends Output {
  /** In internal units. */
  noise: { absolute: number; relative: number };
}

/** Where a sensor's noise is not stated: shares of the reading and of the quantity's typical size. */
const USUAL_NOISE = { relative: 0.03, absolute: 0.05 };

/** A plant, compiled for estimation: its unknown constants are states, and its sensors are outputs. */
export class Reactor {
  readonly model: PlantModel;
  readonly flowsheet: Flowsheet;
  readonly system: System;
  readonly starter: Starter;
  /** By state. */
  readonly habits: Habit[];
  readonly tracked: string[];
  /** What each measuring sensor should read. */
  readonly probes: Probe[];
  /** The quantities that have a limit. */
  readonly limited: (Output & { limit: number })[];
  /** By tank: its oxygen transfer over what the plant file says. */
  readonly aerationShares: Output[];
  /** The flows and the basin at the inlet, where the plant file has the signals of its valves. */
  readonly headworks: Output[];
  /** What `estimate` events report. */
  readonly reported: Output[];

  constructor(model: PlantModel) {
    const { plant, process } = model;
    this.model = model;
    this.tracked = plant.track ?? [process.roles.nitrifierGrowth ?? []].flat();
    this.flowsheet = buildFlowsheet(model, { isFree: (dial) => this.isFree(dial), coarse: true });
    const { equations, signals, probes } = this.flowsheet;
    for (const state of equations.states) {
      const habit = habitOf(state, model);
      const mover = state.dial?.logarithmic ? TREND : habit === HABITS.airSupply ? RAMP : undefined;
      if (mover) state.rate = equations.state(state.name + mover, { kind: "apparatus", scale: 1 }, 0).term;
      if (habit.memory) state.rate = div(sub(state.seed, state.term), habit.memory);
    }

    const outputs: Output[] = [];
    const include = (entries: [string, Signal][]): Output[] =>
      entries.map(([name, signal]) => outputs[outputs.push({ ...signal, name, row: outputs.length }) - 1]);
    this.probes = include([...probes]).map((probe) => ({ ...probe, noise: this.noiseOf(probe) }));
    this.limited = include(Object.keys(plant.limits).map((name) => [name, signals.get(name)])).map((output) => {
      const { name, unit } = output;
      return { ...output, limit: model.constant(["limits", name], plant.limits[name], unit) };
    });
    const share = (name: string): Term => equations.dial(equations.dials.get(name) as Dial);
    this.aerationShares = include(
      this.aeratedTanks().map((tank) => [
        tank,
        { term: mul(share("air_supply"), share(`${tank}.diffusers`)), unit: KINDS.number },
      ]),
    );
    this.headworks = include(this.headworksSignals());
    this.reported = include(this.isEstimated() ? this.reportedSignals() : []);
    this.system = new System(
      this.flowsheet,
      outputs.map(({ term }) => term),
      TOLERANCE,
    );
    this.starter = new Starter(this.system);
    this.habits = this.system.states.map((state) => habitOf(state, model));
  }

  private noiseOf({ name, unit }: Output): Probe["noise"] {
    const { plant, process } = this.model;
    const { noise, measures = "" } = plant.sensors.get(name) ?? {};
    const typical = process.components.get(measures.slice(measures.lastIndexOf(".") + 1))?.typical ?? unit.factor;
    if (!noise) return { relative: USUAL_NOISE.relative, absolute: USUAL_NOISE.absolute * typical };
    // A noise that is all relative would give a reading of zero infinite weight.
    return { relative: noise.relative, absolute: noise.absolute * unit.factor || noise.relative * typical };
  }

  /** Besides what the user tracks, the nuisances: held fixed, an overload or a weak blower would read as poison. */
  private isFree({ name, kind }: Dial): boolean {
    if (!this.isEstimated()) return false;
    if (this.tracked.includes(name) || kind === "load") return true;
    if (kind === "offset") return this.mayBeOff(name.replace(/\.offset$/, ""));
    if (kind === "gain") return this.swings(name.replace(/\.gain$/, ""));
    const tanks = this.aeratedTanks();
    if (kind !== "aeration" || tanks.length === 0) return false;
    return name === "air_supply" || (tanks.length > 1 && tanks.some((tank) => name === `${tank}.diffusers`));
  }

  /** Laboratory results have no offset, nor has the uptake rate of a batch, which is worked out from a slope. */
  private mayBeOff(sensor: string): boolean {
    const { plant, process } = this.model;
    const { every, measures = "" } = plant.sensors.get(sensor) ?? {};
    return every !== "irregular" && (!plant.cycle || process.components.has(measures.split(".").at(-1) ?? ""));
  }

  /** Where oxygen goes up and down, its slopes measure the uptake, and a fouled probe would read as slower sludge. */
  private swings(sensor: string): boolean {
    const { plant, process } = this.model;
    const { measures } = plant.sensors.get(sensor) ?? {};
    const { aeration } = plant.tanks.find(({ name }) => measures === `${name}.${process.roles.oxygen}`) ?? {};
    return Boolean(aeration && (aeration.switch ?? aeration.timer ?? plant.cycle));
  }

  /** Where a respirometer is the only instrument, the tanks run on the model alone. */
  private isEstimated(): boolean {
    const { respirometer, sensors } = this.model.plant;
    return !respirometer || [...sensors.values()].some(({ measures }) => measures !== undefined);
  }

  private headworksSignals(): [string, Signal][] {
    const { signals, equations } = this.flowsheet;
    const found: [string, Signal][] = [];
    const flow = (name: string, term: Term): number => found.push([name, { term, unit: KINDS.flow }]);
    if (signals.has("discharge.flow"))
      flow("bypassed", sub(signals.get("discharge.flow").term, signals.get("effluent.flow").term));
    const basin = equations.states.find(({ name }) => name === "basin.volume");
    if (basin) flow("rise", basin.rate);
    if (basin) found.push(["volume", signals.get("basin.volume")]);
    if (found.length > 0) flow("flow", signals.get("influent.flow").term);
    return found;
  }

  /** Those with an oxygen probe. Without one, air cannot be told from the rest of the model's errors. */
  private aeratedTanks(): string[] {
    const { plant, process } = this.model;
    const measured = new Set([...plant.sensors.values()].map(({ measures }) => measures));
    const aerated = plant.tanks.filter(({ aeration }) => aeration && aeration.oxygen === undefined);
    return aerated.flatMap(({ name }) => (measured.has(`${name}.${process.roles.oxygen}`) ? name : []));
  }

  private reportedSignals(): [string, Signal][] {
    const { equations, signals } = this.flowsheet;
    const { roles } = this.model.process;
    const ofDial = (name: string): [string, Signal][] => {
      const dial = equations.dials.get(name);
      if (!dial) return [];
      return [
        [
          name,
          dial.kind === "parameter" ? signals.get(`mixed.${name}`) : { term: equations.dial(dial), unit: dial.unit },
        ],
      ];
    };
    const capacity =
      roles.nitrification && this.tracked.includes(roles.nitrifierGrowth ?? "") ? [roles.nitrification] : [];
    return [
      ...[...new Set([...this.tracked, "load"])].flatMap(ofDial),
      ...capacity.map((name): [string, Signal] => [name, signals.get(`mixed.${name}`)]),
      ...this.aeratedTanks().map((tank): [string, Signal] => [`${tank}.kLa`, signals.get(`${tank}.kLa_running`)]),
    ];
  }
}

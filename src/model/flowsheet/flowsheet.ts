import { quoted, suggest } from "../../plant/input-error.ts";
import { add, mul, sub, type Term } from "../algebra/term.ts";
import type { PlantModel } from "../plant-model.ts";
import { kLaOf } from "./aeration.ts";
import { runInCycles } from "./batch-cycle.ts";
import { type Dial, Equations } from "./equations.ts";
import { influent } from "./influent.ts";
import { headworks } from "./protection.ts";
import { settle, wastingRate } from "./settler.ts";
import { probeSignal, type Signal, Signals } from "./signals.ts";
import { blend, Site, type Stream } from "./site.ts";
import { MixedTank } from "./tank.ts";

export interface FlowsheetOptions {
  /** Which dials become states. None, by default. */
  isFree?: (dial: Dial) => boolean;
  /** Fewer states in the settler, for an estimator whose cost grows with their cube. */
  coarse?: boolean;
}

/** A whole plant as symbolic equations. */
export interface Flowsheet {
  model: PlantModel;
  equations: Equations;
  signals: Signals;
  /** What each measuring sensor would read, with its lag and offset. */
  probes: ReadonlyMap<string, Signal>;
}

export function buildFlowsheet(model: PlantModel, options: FlowsheetOptions = {}): Flowsheet {
  const { plant } = model;
  const equations = new Equations(options.isFree ?? (() => false));
  const site = new Site(model, equations);
  const tanks = plant.tanks.map((settings) => new MixedTank(site, settings));
  const named = new Map(tanks.map((tank) => [tank.settings.name, tank]));
  const tank = (name: string): MixedTank => named.get(name) as MixedTank;
  const probe = (place: string, name: string): Term => tank(place).mixture(model.component([], name));
  for (const each of tanks) each.kLa = kLaOf(site, each.settings, probe);

  const wastewater = influent(site);
  const signals = new Signals(site, tanks);
  if (plant.influent) signals.addStream("influent", wastewater);
  if (plant.cycle) runInCycles(site, tanks[0], plant.cycle, wastewater.mixture);
  else connect(site, tanks, wastewater, signals, options.coarse ?? false);

  const probes = new Map<string, Signal>();
  for (const sensor of plant.sensors.values())
    if (sensor.measures !== undefined) probes.set(sensor.name, probeSignal(site, signals, sensor));
  for (const name of Object.keys(plant.limits)) plant.file.at(["limits", name], () => signals.get(name));
  for (const [i, name] of (plant.track ?? []).entries()) {
    const trackable = [...equations.dials.values()].filter(({ kind }) => kind !== "initial").map((dial) => dial.name);
    if (!trackable.includes(name))
      plant.file.fail(["track", i], `${quoted(name)} cannot be tracked. ${suggest(name, trackable)}`);
  }
  return { model, equations, signals, probes };
}

/** Leads the water from the headworks through the tanks in series, with step feed and recycles, to the settler. */
function connect(site: Site, tanks: MixedTank[], wastewater: Stream, signals: Signals, coarse: boolean): void {
  const { plant } = site.model;
  const { treated, bypassed, basin } = headworks(site, wastewater);
  const throughflow = add(...treated.map(({ flow }) => flow));
  const liquor = tanks[tanks.length - 1].mixture;
  const settled = plant.settler && settle(site, plant.settler, throughflow, liquor, coarse);
  const recycles = plant.recycles.map(({ from, to, flow }) => ({
    from,
    to,
    flow: site.equations.source(flow),
    mixture: tanks[plant.tanks.findIndex(({ name }) => name === from)].mixture,
  }));
  const stepFed = plant.tanks.some(({ feed }) => feed !== undefined);

  let upstream = settled ? [settled.returned] : [];
  for (const [i, tank] of tanks.entries()) {
    const { name, feed = Number(i === 0 && !stepFed) } = tank.settings;
    const fed = treated.map(({ flow, mixture }) => ({ flow: mul(feed, flow), mixture }));
    const inflows = [...upstream, ...fed, ...recycles.filter(({ to }) => to === name)];
    tank.balance(inflows, 1, wastingRate(plant.settler));
    const pumpedBack = add(...recycles.filter(({ from }) => from === name).map(({ flow }) => flow));
    upstream = [{ flow: sub(add(...inflows.map(({ flow }) => flow)), pumpedBack), mixture: tank.mixture }];
  }

  if (plant.influent === undefined) return;
  const effluent = settled?.effluent ?? { flow: throughflow, mixture: liquor };
  signals.addStream("effluent", effluent);
  if (settled && plant.settler?.return !== undefined) signals.addStream("underflow", settled.underflow);
  if (bypassed) signals.addStream("discharge", blend(effluent, bypassed));
  if (basin) signals.addStream("basin", basin);
}

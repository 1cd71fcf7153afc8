import { InputError, quoted, suggest } from "../../plant/input-error.ts";
import type { Sensor } from "../../plant/sensor.ts";
import { KINDS, parseUnit, sameKind, type Unit } from "../../plant/units.ts";
import { add, div, mul, neg, sub, type Term } from "../algebra/term.ts";
import type { Scope } from "../process/scope.ts";
import { isBOD, modelsNameFor } from "./everyday-names.ts";
import type { Site, Stream } from "./site.ts";
import type { MixedTank } from "./tank.ts";

/** A quantity that can be printed, measured or limited. */
export interface Signal {
  term: Term;
  unit: Unit;
}

const DAILY_FLOW = parseUnit("m3/d");
const UPTAKE = parseUnit("mg/l/h");

/** Every quantity of a plant by its name, `place.quantity`. `mixed` is the mean over the tanks, by volume. */
export class Signals {
  /** The names that are worth printing unasked. */
  readonly usual: string[] = [];
  private readonly makers = new Map<string, () => Signal>();
  private readonly site: Site;

  constructor(site: Site, tanks: MixedTank[]) {
    this.site = site;
    for (const tank of tanks) this.addTank(tank);
    const total = tanks.reduce((sum, { settings }) => sum + settings.volume, 0);
    const prefix = `${tanks[0].settings.name}.`;
    for (const quantity of [...this.makers.keys()].flatMap((name) =>
      name.startsWith(prefix) ? name.slice(prefix.length) : [],
    )) {
      this.makers.set(`mixed.${quantity}`, () => {
        const parts = tanks.map(({ settings }) => this.get(`${settings.name}.${quantity}`));
        const shares = parts.map(({ term }, i) => mul(tanks[i].settings.volume / total, term));
        return {
          term: parts.every(({ term }) => term === parts[0].term) ? parts[0].term : add(...shares),
          unit: parts[0].unit,
        };
      });
    }
  }

  addStream(place: string, stream: Stream & { volume?: Term }): void {
    const { flow, volume } = stream;
    this.addPlace(place, this.site.scope(stream.mixture));
    this.add(`${place}.flow`, DAILY_FLOW, () => flow, true);
    if (volume) this.add(`${place}.volume`, KINDS.volume, () => volume, true);
  }

  has(name: string): boolean {
    return this.makers.has(name);
  }

  get(name: string): Signal {
    const make = this.makers.get(name);
    if (make) return make();
    const layer = this.site.equations.states.find((state) => state.name === name && name.startsWith("settler."));
    if (layer) return { term: layer.term, unit: KINDS.concentration };
    throw new InputError(`the plant has no quantity ${quoted(name)}. ${this.adviceOn(name)}`);
  }

  private adviceOn(unknown: string): string {
    const { plant, process } = this.site.model;
    const dot = unknown.indexOf(".");
    const [place, typed] = [unknown.slice(0, Math.max(dot, 0)), unknown.slice(dot + 1)];
    const quantity = modelsNameFor(typed, process) ?? typed;
    if (place === "effluent" && !this.has("effluent.flow")) {
      const own = `${plant.tanks[plant.tanks.length - 1].name}.${quantity}`;
      return `A batch reactor has no effluent. Use the tank's name${this.has(own) ? `, as in ${own}` : ""}.`;
    }
    if (isBOD(typed) && this.has(`${place}.COD`)) return `The model has no BOD. The nearest is ${place}.COD.`;
    return suggest(dot < 0 ? unknown : `${place}.${quantity}`, this.makers.keys());
  }

  private addTank(tank: MixedTank): void {
    const { name, aeration } = tank.settings;
    const { parameters, roles } = this.site.model.process;
    const scope = tank.scope();
    this.addPlace(name, scope);
    for (const { name: parameter, unit } of parameters.values())
      this.add(`${name}.${parameter}`, unit, () => scope.named(parameter), false);
    this.add(`${name}.kLa`, KINDS.rate, () => tank.kLa.now, aeration !== undefined && aeration.oxygen === undefined);
    this.add(`${name}.kLa_running`, KINDS.rate, () => tank.kLa.running, false);
    const { oxygen } = roles;
    if (oxygen) this.add(`${name}.OUR`, UPTAKE, () => neg(scope.conversion().get(oxygen) ?? 0), false);
  }

  private addPlace(place: string, scope: Scope): void {
    const { components, definitions } = this.site.model.process;
    for (const [name, { unit }] of [...components, ...definitions])
      if (unit) this.add(`${place}.${name}`, unit, () => scope.named(name), true);
  }

  private add(name: string, unit: Unit, make: () => Term, usual: boolean): void {
    this.makers.set(name, () => ({ term: make(), unit }));
    if (usual) this.usual.push(name);
  }
}

/** What a sensor reads: its quantity, through a first-order lag, times a gain, plus an offset. */
export function probeSignal(site: Site, signals: Signals, sensor: Sensor): Signal {
  const { equations, model } = site;
  const { name, unit, lag, measures = "" } = sensor;
  const { file } = model.plant;
  const quantity = file.at(["sensors", name, "measures"], () => signals.get(measures));
  if (!sameKind(unit, quantity.unit))
    file.fail(
      ["sensors", name, "unit"],
      `${measures} is measured in a unit like ${quantity.unit.text}, not ${unit.text}.`,
    );

  let shown = quantity.term;
  if (lag !== undefined) {
    const state = equations.state(`${name}.probe`, { kind: "apparatus", scale: quantity.unit.factor }, 0);
    state.rate = div(sub(quantity.term, state.term), lag);
    state.follows = quantity.term;
    shown = state.term;
  }
  const bounds: [number, number] = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
  const offset = equations.dial({ name: `${name}.offset`, kind: "offset", nominal: 0, bounds, unit });
  return { term: add(mul(shown, site.factor(`${name}.gain`, "gain", 0.1)), offset), unit };
}

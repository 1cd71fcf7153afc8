import { KINDS } from "../../plant/units.ts";
import { add, div, exp, max, mul, type Operand, sub, type Term, term } from "../algebra/term.ts";
import type { PlantModel } from "../plant-model.ts";
import { isSelfLimiting } from "../process/balance.ts";
import type { Component, Parameter } from "../process/model.ts";
import { Scope } from "../process/scope.ts";
import { activityLeft } from "../process/toxicants.ts";
import type { Dial, Equations, State } from "./equations.ts";

/** A concentration for each component. */
export type Mixture = (component: Component) => Term;

export interface Stream {
  flow: Term;
  mixture: Mixture;
}

/** Keeps a ratio of flows finite when the pumps stand still. In m3/d. */
const TRICKLE = 1e-9;

export const perFlow = (amount: Operand, flow: Operand): Term => div(amount, max(flow, TRICKLE));

export function blend(...streams: Stream[]): Stream {
  const flow = add(...streams.map((stream) => stream.flow));
  const load = (component: Component): Term => add(...streams.map((s) => mul(s.flow, s.mixture(component))));
  return streams.length === 1 ? streams[0] : { flow, mixture: (component) => perFlow(load(component), flow) };
}

/** What every unit of one flowsheet shares: the model, the equations so far, and the conditions. */
export class Site {
  readonly model: PlantModel;
  readonly equations: Equations;
  readonly components: Component[];
  readonly temperature: Term;
  private readonly selfLimiting: ReadonlySet<Component>;

  constructor(model: PlantModel, equations: Equations) {
    const { plant, process } = model;
    this.model = model;
    this.equations = equations;
    this.components = [...process.components.values()];
    this.temperature = equations.source(plant.temperature ?? plant.parametersAt ?? process.referenceTemperature);
    this.selfLimiting = new Set(this.components.filter((component) => isSelfLimiting(process, component)));
  }

  concentration(place: string, component: Component, seed: Operand = component.typical): State {
    const { name, phase: kind, typical: scale } = component;
    const nonNegative = this.selfLimiting.has(component);
    return this.equations.state(`${place}.${name}`, { kind, scale, nonNegative, component: name }, seed);
  }

  /** A dial that multiplies something, and is 1 as the plant file describes it. */
  factor(name: string, kind: Dial["kind"], lowest = 0): Term {
    return this.equations.dial({ name, kind, nominal: 1, bounds: [lowest, 20], unit: KINDS.number });
  }

  scope(mixture: Mixture, kLa: Operand = 0): Scope {
    return new Scope(this.model.process, {
      component: mixture,
      parameter: (parameter, scope) =>
        add(
          mul(this.atTemperature(parameter), ...this.inhibitions(parameter, scope)),
          ...this.deaths(parameter, scope),
        ),
      surrounding: (name) =>
        name === "t" ? this.equations.input({ kind: "age" }) : name === "T" ? this.temperature : kLa,
    });
  }

  /** The model's own starting value for a component. It may depend on parameters. */
  initialOf(component: Component): Term {
    const scope = new Scope(this.model.process, {
      component: () => 0,
      parameter: (parameter) => this.free(parameter),
      surrounding: (name) => (name === "T" ? this.model.process.referenceTemperature : 0),
    });
    return scope.of(component.initial);
  }

  /** Clean water at sea level, as a cubic in °C (Elmore and Hayes, 1960), unless the plant file gives it. */
  oxygenSaturation(): Term {
    const given = this.model.plant.oxygenSaturation;
    const T = this.temperature;
    const coefficients = [-7.7774e-5, 7.991e-3, -0.41022, 14.652];
    return given === undefined ? coefficients.reduce((sum, next) => add(mul(sum, T), next), term(0)) : term(given);
  }

  private free(parameter: Parameter): Term {
    const { name, bounds, unit } = parameter;
    // A parameter that can reach zero, as a poisoned growth rate does, has no logarithm.
    const logarithmic = bounds[0] > 0;
    return this.equations.dial({
      name,
      kind: "parameter",
      nominal: this.model.nominal(parameter),
      bounds,
      unit,
      logarithmic,
    });
  }

  private atTemperature(parameter: Parameter): Term {
    const { plant, process, values } = this.model;
    const given = values.get(parameter.name);
    const value = typeof given === "string" ? this.equations.source(given, true) : this.free(parameter);
    const warming = sub(this.temperature, plant.parametersAt ?? process.referenceTemperature);
    return mul(value, exp(mul(Math.log(parameter.theta ?? 1), warming)));
  }

  private inhibitions({ name }: Parameter, scope: Scope): Term[] {
    const curves = this.model.doseResponses.filter(({ parameter }) => parameter === name);
    return curves.map((curve) => activityLeft(scope.named(curve.toxicant), curve));
  }

  /** The population that grows by `mu_max_X` decays by `b_X`. */
  private deaths({ name }: Parameter, scope: Scope): Term[] {
    const curves = this.model.doseResponses.filter(
      ({ parameter, kills }) => kills > 0 && parameter.replace(/^mu_max_/, "b_") === name && parameter !== name,
    );
    return curves.map((curve) => mul(curve.kills, sub(1, activityLeft(scope.named(curve.toxicant), curve))));
  }
}

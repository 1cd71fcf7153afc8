import type { Expression } from "../algebra/expression.ts";
import { add, mul, type Operand, type Term, term } from "../algebra/term.ts";
import type { Component, Parameter, ProcessModel, SURROUNDINGS } from "./model.ts";

const MAX_DEFINITION_DEPTH = 32;

/** What a model's names stand for in one place of a plant. */
export interface Bindings {
  component(component: Component, scope: Scope): Operand;
  parameter(parameter: Parameter, scope: Scope): Operand;
  surrounding(name: (typeof SURROUNDINGS)[number]): Operand;
}

/** A model's expressions as terms, in one place. Each name is built once, on first use. */
export class Scope {
  private readonly model: ProcessModel;
  private readonly bindings: Bindings;
  private readonly built = new Map<string, Term>();
  private readonly underWay: string[] = [];

  constructor(model: ProcessModel, bindings: Bindings) {
    this.model = model;
    this.bindings = bindings;
  }

  named(name: string): Term {
    const meaning = this.built.get(name) ?? term(this.resolve(name));
    this.built.set(name, meaning);
    return meaning;
  }

  of(expression: Expression | undefined): Term {
    return expression?.build((name) => this.named(name)) ?? term(0);
  }

  /** The net rate at which the processes make each component. */
  conversion(): Map<string, Term> {
    const net = new Map([...this.model.components.keys()].map((name) => [name, term(0)]));
    for (const process of this.model.processes.values()) {
      const rate = this.of(process.rate);
      for (const [name, coefficient] of process.stoichiometry) {
        const soFar = net.get(name);
        if (soFar) net.set(name, add(soFar, mul(this.of(coefficient), rate)));
      }
    }
    return net;
  }

  private resolve(name: string): Operand {
    const { model, bindings, underWay } = this;
    const component = model.components.get(name);
    if (component) return bindings.component(component, this);
    const parameter = model.parameters.get(name);
    if (parameter) return bindings.parameter(parameter, this);
    const definition = model.definitions.get(name);
    if (!definition) return bindings.surrounding(name as (typeof SURROUNDINGS)[number]);

    if (underWay.includes(name)) definition.blame(`is defined by itself: ${[...underWay, name].join(" → ")}.`);
    if (underWay.length >= MAX_DEFINITION_DEPTH)
      definition.blame(`definitions nest deeper than the limit of ${MAX_DEFINITION_DEPTH}.`);
    underWay.push(name);
    const value = this.of(definition.value);
    underWay.pop();
    return value;
  }
}

/** A scope of plain numbers: typical concentrations, except those given, an hour after a feed. */
export function typicalScope(
  model: ProcessModel,
  parameter: (parameter: Parameter) => number = ({ value }) => value,
  concentrations: ReadonlyMap<string, number> = new Map(),
): Scope {
  return new Scope(model, {
    component: ({ name, typical }) => concentrations.get(name) ?? typical,
    parameter,
    surrounding: (name) => ({ t: 1 / 24, T: model.referenceTemperature, kLa: 100 })[name],
  });
}

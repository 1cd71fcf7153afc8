import type { Tank } from "../../plant/plant.ts";
import { add, div, max, mul, type Operand, sub, type Term, term } from "../algebra/term.ts";
import type { Component } from "../process/model.ts";
import type { Scope } from "../process/scope.ts";
import type { State } from "./equations.ts";
import type { Mixture, Site, Stream } from "./site.ts";

/** A completely mixed tank. Its states exist first, and get their rates once the streams into it are known. */
export class MixedTank {
  readonly settings: Tank;
  readonly volume: Term;
  readonly states = new Map<Component, State>();
  readonly mixture: Mixture;
  kLa: { now: Term; running: Term } = { now: term(0), running: term(0) };
  private readonly site: Site;

  constructor(site: Site, settings: Tank) {
    const { model, equations } = site;
    const { name, aeration, initial } = settings;
    const path = ["tanks", model.plant.tanks.indexOf(settings)];
    this.site = site;
    this.settings = settings;
    this.volume = mul(settings.volume, site.factor("active_volume", "volume", 0.1));

    const measuredOxygen = aeration?.oxygen === undefined ? undefined : max(equations.source(aeration.oxygen), 0);
    const flowsThrough = model.plant.influent?.flow !== undefined;
    for (const component of site.components) {
      if (measuredOxygen && component.name === model.process.roles.oxygen) continue;
      const seed = flowsThrough && !component.initial ? component.typical : site.initialOf(component);
      this.states.set(component, site.concentration(name, component, seed));
    }
    this.mixture = (component) => this.states.get(component)?.term ?? measuredOxygen ?? term(0);

    for (const [key, text] of Object.entries(initial)) {
      const at = [...path, "initial", key];
      const component = model.component(at, key);
      const { unit } = component;
      const state = this.states.get(component) ?? model.plant.file.fail(at, "is set by aeration.oxygen. Remove it.");
      const nominal = model.constant(at, text, unit, state.nonNegative ? "not negative" : "any");
      const bounds: [number, number] = [state.nonNegative ? 0 : Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
      state.given = equations.dial({ name: `${name}.${key}(0)`, kind: "initial", nominal, bounds, unit });
    }
  }

  scope(): Scope {
    return this.site.scope(this.mixture, this.kLa.now);
  }

  /** `activity` scales the biology, and `wasting` is the share of the sludge that is drawn off in a day. */
  balance(inflows: Stream[], activity: Operand, wasting: Operand): void {
    const { roles } = this.site.model.process;
    const scope = this.scope();
    const conversion = scope.conversion();
    const dilutions = inflows.map(({ flow }) => div(flow, this.volume));
    for (const [component, state] of this.states) {
      const here = state.term;
      const carried = inflows.map(({ mixture }, i) => mul(dilutions[i], sub(mixture(component), here)));
      state.rate = add(
        mul(activity, conversion.get(component.name) ?? 0),
        ...(component.phase === "fixed" ? [] : carried),
        component.phase === "particulate" ? mul(-1, wasting, here) : 0,
      );
      if (component.name !== roles.oxygen) continue;
      const transfer = mul(this.kLa.now, roles.oxygenTransfer ? scope.named(roles.oxygenTransfer) : 1);
      state.rate = add(state.rate, mul(transfer, sub(this.site.oxygenSaturation(), here)));
    }
  }
}

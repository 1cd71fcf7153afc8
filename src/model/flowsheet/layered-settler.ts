import type { Settler } from "../../plant/plant.ts";
import { KINDS } from "../../plant/units.ts";
import { add, clamp, div, exp, ifPositive, max, min, mul, pow, sub, type Term, term } from "../algebra/term.ts";
import type { Component } from "../process/model.ts";
import type { State } from "./equations.ts";
import type { Outlets, SettlerFlows } from "./settler.ts";
import type { Mixture, Site } from "./site.ts";

type Layers = NonNullable<Settler["layers"]>;

const LAYERS = 10;
const COARSE_ROUNDING = 0.1;

/**
 * The settler of Takács, Patry and Nolasco (1991), as the IWA benchmark has it: layers count from the top, and the
 * solids that leave have the make-up of those that enter. `coarse` carries solubles in three zones instead of ten,
 * and settles by a smooth scheme.
 */
export function layeredSettler(
  site: Site,
  layers: Layers,
  flows: SettlerFlows,
  liquor: Mixture,
  coarse: boolean,
): Outlets {
  const { plant, process } = site.model;
  if (!process.definitions.has("TSS")) plant.file.fail(["settler", "layers"], "needs a model with an output TSS.");
  const feed = layers.feedLayer - 1;
  const thin = Array.from({ length: LAYERS }, () => 1);

  const fedSolids = site.scope(liquor).named("TSS");
  const solids = thin.map((_, j) => {
    const scale = j < feed ? 20 : 500;
    return site.equations.state(`settler.TSS_${j + 1}`, { kind: "particulate", scale, nonNegative: true }, scale);
  });
  carry(solids, thin, feed, fedSolids, layers, flows);
  addSettling(site, solids, fedSolids, layers, coarse);

  const lower = LAYERS - feed;
  const zones = coarse ? [feed, lower >> 1, lower - (lower >> 1)] : thin;
  const solubles = new Map<Component, State[]>();
  for (const component of site.components.filter(({ phase }) => phase === "soluble")) {
    const column = zones.map((_, j) => site.concentration(`settler${j + 1}`, component));
    carry(column, zones, coarse ? 1 : feed, liquor(component), layers, flows);
    solubles.set(component, column);
  }
  startAsGiven(site, layers, solids, solubles);

  const outlet = (layer: 0 | -1): Mixture => {
    const thickening = div(solids.at(layer)?.term ?? 0, max(fedSolids, 1e-9));
    return (component) =>
      solubles.get(component)?.at(layer)?.term ?? mul(component.phase === "fixed" ? 1 : thickening, liquor(component));
  };
  return { top: outlet(0), bottom: outlet(-1) };
}

/** Water rises above the feed and sinks below it. `thickness` counts layers. */
function carry(
  column: State[],
  thickness: number[],
  feed: number,
  fed: Term,
  layers: Layers,
  flows: SettlerFlows,
): void {
  for (const [j, state] of column.entries()) {
    const [flow, source] =
      j === feed ? [flows.feed, fed] : j < feed ? [flows.over, column[j + 1].term] : [flows.under, column[j - 1].term];
    const volume = (layers.area * layers.depth * thickness[j]) / LAYERS;
    state.rate = mul(div(flow, volume), sub(source, state.term));
  }
}

function addSettling({ equations }: Site, solids: State[], fedSolids: Term, layers: Layers, coarse: boolean): void {
  const { v0, v0_max, r_h, r_p, f_ns, X_t, depth, feedLayer } = layers;
  const flux = (X: Term): Term => {
    const settleable = sub(X, mul(f_ns, fedSolids));
    return mul(X, clamp(mul(v0, sub(exp(mul(-r_h, settleable)), exp(mul(-r_p, settleable)))), 0, v0_max));
  };
  const free = solids.map(({ term: X }) => flux(X));
  // Godunov's flux agrees with Takács's wherever solids thicken downwards, and never makes the layers zigzag.
  const hindered = (j: number): Term =>
    coarse
      ? lesserFlux(flux(min(solids[j].term, 1 / r_h)), flux(max(solids[j + 1].term, 1 / r_h)), term(COARSE_ROUNDING))
      : lesserFlux(free[j], free[j + 1], equations.input({ kind: "rounding" }));
  // A layer passes on no more than the next one can take, but above the feed only once a blanket has formed.
  const down = solids.map((_, j) => {
    if (j === LAYERS - 1) return term(0);
    return j < feedLayer - 1 && !coarse ? ifPositive(sub(solids[j + 1].term, X_t), hindered(j), free[j]) : hindered(j);
  });
  for (const [j, state] of solids.entries())
    state.rate = add(state.rate, mul(LAYERS / depth, sub(down[j - 1] ?? 0, down[j])));
}

/**
 * The lesser of two fluxes. Below the feed, neighbouring layers settle to equal fluxes, right on the corner of the
 * minimum. `rounding` smooths that corner for those who need long steps there: steady states and the estimator.
 */
function lesserFlux(a: Term, b: Term, rounding: Term): Term {
  const [mean, half] = [mul(0.5, add(a, b)), mul(0.5, sub(a, b))];
  // It vanishes with either flux, so that an empty layer passes nothing on.
  const radius = div(mul(rounding, a, b), add(mean, 1e-9));
  return sub(mean, div(mul(half, half), pow(add(mul(half, half), mul(radius, radius), 1e-12), 0.5)));
}

function startAsGiven({ model }: Site, layers: Layers, solids: State[], solubles: Map<Component, State[]>): void {
  for (const [name, texts] of Object.entries(layers.initial)) {
    const path = ["settler", "layers", "initial", name];
    const component = name === "TSS" ? undefined : model.component(path, name);
    const column = component ? solubles.get(component) : solids;
    if (!column) model.plant.file.fail(path, "the layers hold solubles and TSS only. Give TSS instead.");
    for (const [j, state] of (column ?? []).entries()) {
      const text = typeof texts === "string" ? texts : texts[Math.floor((j * LAYERS) / (column?.length ?? LAYERS))];
      state.given = term(model.constant(path, text, component?.unit ?? KINDS.concentration));
    }
  }
}

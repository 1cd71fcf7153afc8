import type { Settler } from "../../plant/plant.ts";
import { add, div, max, mul, sub, type Term, term } from "../algebra/term.ts";
import { layeredSettler } from "./layered-settler.ts";
import { type Mixture, perFlow, type Site, type Stream } from "./site.ts";

export interface Settled {
  effluent: Stream;
  underflow: Stream;
  /** The part of the underflow that goes back to the first tank. */
  returned: Stream;
}

/** What leaves a settler at its top and at its bottom. */
export interface Outlets {
  top: Mixture;
  bottom: Mixture;
}

export interface SettlerFlows {
  feed: Term;
  over: Term;
  under: Term;
}

export function settle(site: Site, settler: Settler, throughflow: Term, liquor: Mixture, coarse: boolean): Settled {
  const { equations, model } = site;
  // Without a return line the tank keeps its own sludge, which a return of any size reproduces.
  const volume = model.plant.tanks[0].volume;
  const returned = max(equations.source(settler.return ?? volume), 0);
  const waste = max(equations.source(settler.waste ?? 0), 0);
  const flows = {
    feed: add(throughflow, returned),
    over: max(sub(throughflow, waste), 0),
    under: add(returned, waste),
  };
  const { top, bottom } = settler.layers
    ? layeredSettler(site, settler.layers, flows, liquor, coarse)
    : idealSettler(flows, liquor);
  return {
    effluent: { flow: flows.over, mixture: top },
    underflow: { flow: flows.under, mixture: bottom },
    returned: { flow: returned, mixture: bottom },
  };
}

/** Holds no water and loses no solids. */
function idealSettler({ feed, under }: SettlerFlows, liquor: Mixture): Outlets {
  const thickening = perFlow(feed, under);
  return {
    top: (component) => (component.phase === "particulate" ? term(0) : liquor(component)),
    bottom: (component) => mul(component.phase === "particulate" ? thickening : 1, liquor(component)),
  };
}

/** The share of the sludge that is drawn off in a day, where the plant file gives a sludge age for it. */
export function wastingRate(settler: Settler | undefined): Term {
  return settler?.sludgeAge ? div(1, settler.sludgeAge) : term(0);
}

import { add, clamp, div, max, min, mul, sub, type Term, term } from "../algebra/term.ts";
import type { Site, Stream } from "./site.ts";

export interface Headworks {
  /** What goes on to the tanks. */
  treated: Stream[];
  bypassed?: Stream;
  /** Its flow is what it releases. */
  basin?: Stream & { volume: Term };
}

/** The basin's inlet closes over the last 1 % of its volume, and its outlet over the first. */
const MARGIN = 0.01;

/** Splits the wastewater between the tanks, the calamity basin and the bypass. What a full basin cannot take goes on. */
export function headworks(site: Site, wastewater: Stream): Headworks {
  const { equations, model } = site;
  const { calamityBasin, toBasin, fromBasin, toBypass } = model.plant.protection ?? {};
  const share = (source = 0 as number | string): Term => clamp(equations.source(source, true), 0, 1);
  const part = (flow: Term): Stream => ({ flow, mixture: wastewater.mixture });

  const basin =
    calamityBasin !== undefined && (toBasin ?? fromBasin) !== undefined
      ? fill(
          site,
          calamityBasin,
          part(mul(share(toBasin), wastewater.flow)),
          max(equations.source(fromBasin ?? 0, true), 0),
        )
      : undefined;
  const passing = sub(wastewater.flow, basin?.taken ?? 0);
  const bypassed = min(mul(share(toBypass), wastewater.flow), passing);
  if (toBypass === undefined) return { treated: [part(passing), ...(basin ? [basin] : [])], basin };
  return { treated: [part(sub(passing, bypassed)), ...(basin ? [basin] : [])], bypassed: part(bypassed), basin };
}

function fill(site: Site, capacity: number, offered: Stream, asked: Term): Stream & { volume: Term; taken: Term } {
  const margin = MARGIN * capacity;
  const volume = site.equations.state("basin.volume", { kind: "apparatus", scale: margin, nonNegative: true }, 0);
  const taken = mul(offered.flow, clamp(div(sub(capacity, volume.term), margin), 0, 1));
  const released = mul(asked, clamp(div(volume.term, margin), 0, 1));
  volume.rate = sub(taken, released);
  volume.given = term(0);

  // A sump that never drains keeps the concentrations of an empty basin defined.
  const dilution = div(taken, add(max(volume.term, 0), 1e-6 * capacity));
  const held = new Map(
    site.components.map((component) => {
      const state = site.concentration("basin", component, 0);
      state.rate = mul(dilution, sub(offered.mixture(component), state.term));
      state.given = term(0);
      return [component, state.term];
    }),
  );
  return { flow: released, mixture: (component) => held.get(component) ?? term(0), volume: volume.term, taken };
}

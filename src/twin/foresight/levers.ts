import type { Programme } from "../../model/programme.ts";
import { constantSeries, lineAt, type Series } from "../../model/series.ts";
import type { Source } from "../../plant/fields.ts";
import type { Plant } from "../../plant/plant.ts";
import type { Protection } from "../../plant/protection.ts";
import { LEVERS, toxicInput } from "./stand-in.ts";
import { POPULATIONS, type ToxicLoad } from "./toxic-load.ts";

/** What is done in (from, until]. Without `divert`, the valves stay as they are. */
export interface Plan {
  from: number;
  until: number;
  air?: number;
  flow?: number;
  divert?: Protection;
}

/** `inside` during (from, until], and `outside` at other times. */
function spliced(outside: Series, inside: Series, from: number, until: number, holds: boolean): Series {
  const edges = [from - 1, from, until - 1, until];
  const times = [...new Set([...outside.times, ...inside.times, ...edges])].sort((a, b) => a - b);
  return {
    times,
    values: times.map((time) => lineAt(time >= from && time < until ? inside : outside, time, holds)[0]),
  };
}

/** The stand-in's inputs: the plant's own, with the load and the plan. With `now`, they are its future. */
export function withLevers(
  { influent, protection }: Plant,
  given: Programme,
  load?: ToxicLoad,
  plan?: Plan,
  now?: number,
): Programme {
  const asGiven = (source: Source = 0): Series =>
    typeof source === "number" ? constantSeries(source) : given.series(source);
  const planned = (usual: Series, changed: Series | undefined, holds: boolean): Series =>
    plan && changed ? spliced(usual, changed, plan.from, plan.until, holds) : usual;
  // A valve that is open now is taken to close when the load or the plan ends, or at once for a plan that sets the valves.
  const closes = plan?.divert ? 0 : Math.max(load?.until ?? 0, plan?.until ?? 0);
  const valve = (source: Source | undefined, opensFor: Protection): Series => {
    const asItIs =
      now === undefined || typeof source !== "string"
        ? asGiven(source)
        : spliced(constantSeries(0), asGiven(source), now, closes, true);
    return planned(asItIs, plan?.divert && constantSeries(Number(plan.divert === opensFor)), true);
  };
  const flow = asGiven(influent?.flow);
  const factor = plan?.flow ?? 1;
  const levers = new Map([
    [
      LEVERS.flow,
      planned(flow, factor === 1 ? undefined : { ...flow, values: flow.values.map((each) => each * factor) }, false),
    ],
    [LEVERS.toBasin, valve(protection?.toBasin, "calamity-basin")],
    [LEVERS.toBypass, valve(protection?.toBypass, "bypass")],
  ]);
  for (const population of POPULATIONS) {
    const [none, strength] = [0, load?.strength[population] ?? 0].map((value) => constantSeries(value));
    levers.set(toxicInput(population), load ? spliced(none, strength, load.since, load.until, false) : none);
  }
  return { ...given, series: (name) => levers.get(name) ?? given.series(name) };
}

import type { Cycle } from "../../plant/plant.ts";
import { add, div, max, mul } from "../algebra/term.ts";
import type { Mixture, Site } from "./site.ts";
import type { MixedTank } from "./tank.ts";

/**
 * A sequencing batch reactor. Each cycle starts from the moment at which `exchange` of the liquid and `waste` of the
 * sludge have been drawn off. The tank then refills, at once or over a fill phase.
 */
export function runInCycles(site: Site, tank: MixedTank, cycle: Cycle, feed: Mixture): void {
  const { equations, model } = site;
  const { exchange, waste, phases } = cycle;
  const fill = phases.find(({ phase }) => phase.endsWith("fill"));
  const left = 1 - exchange;

  // While it fills, the tank holds left + speed × age of its volume.
  const speed = fill ? exchange / fill.for : 0;
  const level = add(left, mul(speed, equations.input({ kind: "age" })));
  const flow = div(mul(tank.volume, speed, equations.input({ kind: "filling" })), level);
  tank.balance([{ flow, mixture: feed }], equations.input({ kind: "reacting" }), 0);

  for (const name of Object.keys(cycle.dose)) model.component(["cycle", "dose", name], name);
  for (const [component, state] of tank.states) {
    const { name, phase, unit } = component;
    const text = cycle.dose[name];
    const dose =
      text === undefined ? 0 : max(equations.source(model.source(["cycle", "dose", name], text, unit), true), 0);
    if (phase === "fixed") continue;
    // Amounts are for each unit of the full volume.
    const kept = add(mul(phase === "particulate" ? 1 - waste : left, state.term), dose);
    state.restart = fill ? div(kept, left) : add(kept, mul(exchange, feed(component)));
  }
}

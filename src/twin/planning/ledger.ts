import { add, div, mul, type Operand, sub, type Term, term } from "../../model/algebra/term.ts";
import type { State } from "../../model/flowsheet/equations.ts";
import type { Flowsheet } from "../../model/flowsheet/flowsheet.ts";
import { wastingRate } from "../../model/flowsheet/settler.ts";
import type { Cycle, Plant } from "../../plant/plant.ts";

/** The state that holds the surfactant to be fed: in a day, or at the start of each batch cycle. */
export const DOSE = "planned dose";

/** What has left the plant, or been used in it, for each m3 of tank. */
export const TOTALS = ["discharged", "excessSludge", "oxygen"] as const;
export const LEVELS = ["K_S1", "K_I", "effluentCOD", "biomass", "uptake"] as const;

export type Entry = (typeof TOTALS)[number] | (typeof LEVELS)[number];

/** In g/m3. Errors of the totals are measured against it. */
const USUAL_TOTAL = 100;

export const volumeOf = ({ tanks }: Plant): number => tanks.reduce((sum, { volume }) => sum + volume, 0);

/** Adds to a flowsheet the planned dose and the totals, as states, so that the solver differentiates them too. */
export function addLedger(flowsheet: Flowsheet): Record<Entry, Term> {
  const { equations, signals, model } = flowsheet;
  const { plant, process } = model;
  const signal = (name: string): Term => signals.get(name).term;
  const solids = (place: string): Term =>
    add(
      ...[...process.components.values()].flatMap(({ name, phase, content }) =>
        phase === "particulate" && content.COD ? signal(`${place}.${name}`) : [],
      ),
    );
  const total = (name: string, rate: Operand): State =>
    Object.assign(equations.state(name, { kind: "apparatus", scale: USUAL_TOTAL }, 0), { rate: term(rate) });
  const dose = equations.state(DOSE, { kind: "dial", scale: USUAL_TOTAL }, 0).term;
  const fed = equations.states.find(({ name }) => name === `${plant.tanks[0].name}.S1`) as State;
  const levels = {
    K_S1: signal("mixed.K_S1"),
    K_I: signal("mixed.K_I"),
    biomass: solids("mixed"),
    uptake: signal("mixed.r_O"),
  };

  if (plant.cycle) {
    const { exchange, waste, phases } = plant.cycle;
    const fills = phases[0].phase.endsWith("fill");
    fed.restart = add(fed.restart ?? 0, div(dose, fills ? 1 - exchange : 1));
    // A draw is booked as the next cycle starts. Until then it is counted as if it were made now.
    const drawn = (name: string, amount: Term): Term => {
      const state = total(name, 0);
      state.restart = add(state.term, amount);
      return state.restart;
    };
    const uptake = mul(levels.uptake, equations.input({ kind: "reacting" }), fullness(flowsheet, plant.cycle));
    return {
      ...levels,
      uptake,
      effluentCOD: signal("mixed.COD"),
      discharged: drawn("discharged", mul(exchange, signal("mixed.COD"))),
      excessSludge: drawn("excessSludge", mul(waste, levels.biomass)),
      oxygen: total("oxygen", uptake).term,
    };
  }

  const volume = volumeOf(plant);
  fed.rate = add(fed.rate, mul(dose, volume / plant.tanks[0].volume));
  const waste = plant.settler?.waste;
  const wasted =
    waste === undefined
      ? mul(wastingRate(plant.settler), levels.biomass)
      : div(mul(equations.source(waste), solids("underflow")), volume);
  return {
    ...levels,
    effluentCOD: signal("effluent.COD"),
    discharged: total("discharged", div(mul(signal("effluent.flow"), signal("effluent.COD")), volume)).term,
    excessSludge: total("excessSludge", wasted).term,
    oxygen: total("oxygen", levels.uptake).term,
  };
}

/** The share of a batch reactor that holds liquor. */
function fullness({ equations }: Flowsheet, { exchange, phases }: Cycle): Term {
  const empty = mul(exchange, sub(1, div(equations.input({ kind: "age" }), phases[0].for)));
  return sub(1, mul(equations.input({ kind: "filling" }), empty));
}

import { constantOf } from "../../model/algebra/term.ts";
import type { Dial, State } from "../../model/flowsheet/equations.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { typicalScope } from "../../model/process/scope.ts";

/** How a quantity is expected to behave. Sizes are shares of its usual size, or for an offset, of the probe's noise. */
export interface Habit {
  /** How far off it may be at the start. */
  doubt: number;
  /** Its random walk over a day. */
  drift: number;
  /** Days in which it returns to its nominal value, if it does. */
  memory?: number;
  /** The power of the plant's roughness by which its drift grows. */
  rough?: number;
  /** It may go one way for days, and is given more drift while it does. */
  creeps?: boolean;
  /** Further drift, in its own unit. Unless it has drifted far, that is withheld while a healthy level is set or regained. */
  healthyDrift?: number;
  jump?: { size: number; perDay: number };
}

/** The worse the model fits, the less it can accuse a probe. */
const OFFSET: Habit = { doubt: 0.3, drift: 0.2, rough: -1, memory: 30, jump: { size: 30, perDay: 0.005 } };

export const HABITS = {
  parameter: { doubt: 0.5, drift: 0.02, creeps: true, jump: { size: 0.5, perDay: 0.05 } },
  /** A parameter that is estimated on a logarithmic scale, and so may be off by a large factor. */
  affinity: { doubt: 1, drift: 0.03, jump: { size: 1.5, perDay: 0.05 } },
  /** An affinity's relative change in a day. Acclimatisation goes one way for weeks. */
  trend: { doubt: 0.2, drift: 0.07, memory: 10 },
  load: { doubt: 0.3, drift: 0.12, rough: 0.3, jump: { size: 0.5, perDay: 0.1 } },
  /** Only the analysers' errors are left to explain. */
  measuredLoad: { doubt: 0.05, drift: 0.1, memory: 1, jump: { size: 0.4, perDay: 0.01 } },
  /** A feed that the plant file gives as constant keeps its make-up, unless the plant shows otherwise. */
  makeUp: {
    doubt: 0.07,
    drift: 0.04,
    rough: 1,
    memory: 0.5,
    jump: { size: 0.4, perDay: 0.02 },
  },
  /** Analysers give totals, and the fractions in them change from hour to hour. */
  solubleShare: { doubt: 0.1, drift: 0.4, rough: 0.5, memory: 0.5, jump: { size: 0.4, perDay: 0.02 } },
  nitrogenShare: { doubt: 0.05, drift: 0.1, rough: 0.5, memory: 0.5, jump: { size: 0.4, perDay: 0.02 } },
  airSupply: { doubt: 0.3, drift: 0.02, jump: { size: 0.4, perDay: 0.02 } },
  /** The air supply's change in a day, while it is being turned up or down, or a fault is growing. */
  ramp: { doubt: 0.01, drift: 0.01, memory: 1 / 12, jump: { size: 6, perDay: 0.05 } },
  diffusers: { doubt: 0.1, drift: 0.01, jump: { size: 0.4, perDay: 0.005 } },
  offset: OFFSET,
  /** Ion-selective electrodes drift by tenths of a mg/l, and so much would read as a slow poisoning. */
  ammoniumOffset: { ...OFFSET, healthyDrift: 0.25 },
  /** An oxygen probe fouls over days, and is cleaned at once. */
  gain: { doubt: 0.02, drift: 0.02, creeps: true, rough: -1, memory: 30, jump: { size: 0.4, perDay: 0.005 } },
  transient: { doubt: 1, drift: 0.07, rough: 1 },
  settlerLayer: { doubt: 0.15, drift: 0.05 },
  sludge: { doubt: 0.05, drift: 0.015 },
} satisfies Record<string, Habit>;

/** These end the names of the states that move a dial. */
export const TREND = " trend";
export const RAMP = " ramp";

export function habitOf(state: State, model: PlantModel): Habit {
  if (state.dial) return habitOfDial(state.dial, model);
  if (state.name.endsWith(TREND)) return HABITS.trend;
  if (state.name.endsWith(RAMP)) return HABITS.ramp;
  if (state.kind === "particulate" && !state.component) return HABITS.settlerLayer;
  return state.kind === "fixed" || isSludge(state, model) ? HABITS.sludge : HABITS.transient;
}

function habitOfDial({ name, kind, logarithmic }: Dial, { plant, process }: PlantModel): Habit {
  if (kind === "aeration") return name === "air_supply" ? HABITS.airSupply : HABITS.diffusers;
  if (kind === "gain") return HABITS.gain;
  if (kind === "offset") {
    const measures = plant.sensors.get(name.replace(/\.offset$/, ""))?.measures;
    return measures?.endsWith(`.${process.roles.ammonium}`) ? HABITS.ammoniumOffset : HABITS.offset;
  }
  if (kind !== "load") return logarithmic ? HABITS.affinity : HABITS.parameter;
  const { flow: _, ...strengths } = plant.influent ?? {};
  const measured = Object.values(strengths).filter((source) => plant.sensors.has(String(source)));
  if (measured.length < 2) return name === "load" ? HABITS.load : HABITS.makeUp;
  return name === "load" ? HABITS.measuredLoad : name === "nitrogen_load" ? HABITS.nitrogenShare : HABITS.solubleShare;
}

/** Sludge is the solids that take days to turn over, unlike particulate food, which goes within hours. */
function isSludge({ kind, component: name }: State, model: PlantModel): boolean {
  const component = model.process.components.get(name ?? "");
  if (kind !== "particulate" || !component) return false;
  const conversionAt = (concentration: number): number => {
    const scope = typicalScope(
      model.process,
      (parameter) => model.nominal(parameter),
      new Map([[component.name, concentration]]),
    );
    return constantOf(scope.conversion().get(component.name) ?? 0) ?? 0;
  };
  return conversionAt(0) - conversionAt(component.typical) < 2 * component.typical;
}

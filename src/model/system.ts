import { DAY } from "../plant/time.ts";
import { compileFunction } from "./algebra/compile.ts";
import { inOrder, type Term } from "./algebra/term.ts";
import type { Input, State } from "./flowsheet/equations.ts";
import type { Flowsheet } from "./flowsheet/flowsheet.ts";
import { type Segment, Timetable } from "./programme.ts";
import { Integrator, type Trajectory } from "./solver/integrator.ts";
import { type Drive, jacobianTimes, linearisationFor, type Sensitivities, type SparseFunction } from "./solver/ode.ts";

export const DEFAULT_TOLERANCE = 3e-4;

const FIRST_STEP = 30_000 / DAY;

/** Outputs and, where sensitivities are carried, their derivatives in the same directions, by rows. */
export interface Observation {
  values: Float64Array;
  gradients: Float64Array;
}

/** A flowsheet, compiled for some outputs. States that cannot affect them are left out. */
export class System {
  readonly flowsheet: Flowsheet;
  readonly states: State[];
  readonly inputs: readonly Input[];
  readonly timetable: Timetable;
  readonly rates: SparseFunction;
  readonly outputs: SparseFunction;
  private readonly integrator: Integrator;
  private readonly restart: SparseFunction | undefined;

  constructor(flowsheet: Flowsheet, outputs: readonly Term[], tolerance = DEFAULT_TOLERANCE) {
    const { equations, model } = flowsheet;
    this.flowsheet = flowsheet;
    this.states = statesBehind(outputs, equations.states);
    this.inputs = [...equations.inputs];
    this.timetable = new Timetable(this.inputs, model.plant.cycle);
    this.rates = this.compile(this.states.map(({ rate }) => rate));
    this.outputs = this.compile(outputs);
    this.restart = model.plant.cycle && this.compile(this.states.map((state) => state.restart ?? state.term));
    this.integrator = new Integrator(this.rates, {
      tolerance,
      scale: Float64Array.from(this.states, ({ scale }) => scale),
      nonNegative: Uint8Array.from(this.states, ({ nonNegative }) => Number(nonNegative)),
    });
  }

  compile(terms: readonly Term[]): SparseFunction {
    return compileFunction(
      terms,
      this.states.map(({ index }) => index),
    );
  }

  /** Where in the state vector a state is, or −1. */
  slotOf(name: string): number {
    return this.states.findIndex((state) => state.name === name);
  }

  from(x: ArrayLike<number>, sensitivities?: Sensitivities): Trajectory {
    return { x: Float64Array.from(x), step: FIRST_STEP, sensitivities };
  }

  advance(trajectory: Trajectory, segment: Segment): void {
    this.integrator.advance(trajectory, segment, segment.days);
    if (segment.restarts && this.restart) replaceState(trajectory, this.restart, segment.after);
  }

  observe(trajectory: Trajectory, drive: Drive): Observation {
    return evaluate(this.outputs, trajectory, drive);
  }
}

/** Replaces the state by a function of it, and the sensitivities with it. */
export function replaceState(trajectory: Trajectory, f: SparseFunction, drive: Drive): void {
  const { values, gradients } = evaluate(f, trajectory, drive);
  trajectory.x.set(values);
  trajectory.sensitivities?.values.set(gradients);
}

const NO_GRADIENTS = new Float64Array(0);

function evaluate(f: SparseFunction, { x, sensitivities }: Trajectory, { u, slope }: Drive): Observation {
  if (!sensitivities) {
    const values = new Float64Array(f.size);
    f.evaluate(x, u, slope, 0, values);
    return { values, gradients: NO_GRADIENTS };
  }
  const linearisation = linearisationFor(f);
  f.linearise(x, u, slope, 0, linearisation);
  return { values: linearisation.subarray(0, f.size), gradients: jacobianTimes(f, linearisation, sensitivities) };
}

function statesBehind(outputs: readonly Term[], states: State[]): State[] {
  const needed = new Set<State>();
  const seen = new Set<Term>();
  for (let roots = outputs; roots.length > 0; ) {
    const found = inOrder(roots, seen).flatMap((node) =>
      node.kind === "variable" && node.bank === "x" ? states[node.index] : [],
    );
    for (const state of found) needed.add(state);
    roots = found.flatMap(({ rate, seed, given, restart }) => [rate, seed, given ?? [], restart ?? []].flat());
  }
  return states.filter((state) => needed.has(state));
}

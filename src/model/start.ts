import { DAY } from "../plant/time.ts";
import { constantOf, type Term } from "./algebra/term.ts";
import type { State } from "./flowsheet/equations.ts";
import { constantSeries, type Series } from "./series.ts";
import type { Trajectory } from "./solver/integrator.ts";
import type { Drive, SparseFunction } from "./solver/ode.ts";
import { replaceState, type System } from "./system.ts";

/** Long enough for the slowest sludge age in practice to leave no trace of the seed. */
const SETTLING_DAYS = 1000;
const RUN_IN_DAYS = 30;
const SETTLING_TOLERANCE = 1e-6;

/** Each steady state is the starting point for a sharper one. */
const ROUNDINGS = [3e-2, 1e-2, 3e-3, 1e-3, 3e-4, 1e-4];

/** Finds the state from which a plant starts. */
export class Starter {
  private readonly system: System;
  private readonly seeds: SparseFunction;
  private readonly given: SparseFunction;
  private readonly probes: SparseFunction;

  constructor(system: System) {
    const each = (pick: (state: State) => Term | undefined): SparseFunction =>
      system.compile(system.states.map((state) => pick(state) ?? state.term));
    this.system = system;
    this.seeds = each(({ kind, seed }) => (kind === "dial" ? undefined : seed));
    this.given = each(({ given }) => given);
    this.probes = each(({ follows }) => follows);
  }

  /** A state vector with every dial at its nominal value, for the caller to change before `start`. */
  dials(): Float64Array {
    return Float64Array.from(this.system.states, ({ kind, seed }) => (kind === "dial" ? (constantOf(seed) ?? 0) : 0));
  }

  /**
   * Fills in all states but the dials. A plant with a flow through it starts from its steady state under `usual`,
   * and a batch from the model's initial values. What the plant file gives as `initial` outranks both.
   */
  start(trajectory: Trajectory, usual: Drive): void {
    const { system } = this;
    replaceState(trajectory, this.seeds, usual);
    if (system.flowsheet.model.plant.influent?.flow !== undefined) this.settle(trajectory, usual);
    replaceState(trajectory, this.given, usual);
    replaceState(trajectory, this.probes, usual);
  }

  private settle(trajectory: Trajectory, usual: Drive): void {
    const { inputs } = this.system;
    const settling = { ...trajectory, tolerance: SETTLING_TOLERANCE };
    for (const rounding of inputs.some(({ kind }) => kind === "rounding") ? ROUNDINGS : [0]) {
      const u = usual.u.map((value, i) => (inputs[i].kind === "rounding" ? rounding : value));
      const level = { u, slope: new Float64Array(u.length) };
      this.system.advance(settling, { ...level, end: 0, days: SETTLING_DAYS, after: level, restarts: false });
    }
    if (inputs.some(({ kind }) => kind === "timer")) this.runIn(trajectory, usual);
  }

  /** Under a timer's mean kLa a tank is never anoxic. So the plant then cycles, up to the instant that its timers start. */
  private runIn(trajectory: Trajectory, usual: Drive): void {
    const { inputs, timetable } = this.system;
    const series = (name: string): Series =>
      constantSeries(usual.u[inputs.findIndex((input) => input.kind === "sensor" && input.sensor === name)]);
    for (let day = -RUN_IN_DAYS; day < 0; day++) {
      for (const segment of timetable.segments({ origin: 0, series }, day * DAY, (day + 1) * DAY)) {
        // The age stays as it usually is: a negative one would blow a start-up term up.
        for (const [i, { kind }] of inputs.entries()) if (kind === "age") segment.u[i] = usual.u[i];
        this.system.advance(trajectory, segment);
      }
    }
  }
}

/** The inputs' usual values: `ofSensor` for sensors, and the duty of a timer. */
export function usualDrive({ inputs }: System, ofSensor: (sensor: string) => number): Drive {
  const u = Float64Array.from(inputs, (input) => {
    if (input.kind === "sensor") return ofSensor(input.sensor);
    // An age of a day puts any start-up term behind it.
    return input.kind === "timer" ? input.on / (input.on + input.off) : 1;
  });
  return { u, slope: new Float64Array(u.length) };
}

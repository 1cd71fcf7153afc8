import { deviationOf } from "../../estimator/horizon/moving-horizon.ts";
import type { StatusEvent } from "../../plant/events.ts";
import { DAY } from "../../plant/time.ts";
import { numericalFault } from "../numerical-fault.ts";
import type { ValidStep } from "../sensors/validate.ts";
import type { Goodness } from "./goodness.ts";
import { type FirstDay, firstGuess, secondGuess } from "./guess.ts";
import { Horizon, type HorizonState } from "./horizon.ts";
import { followInhibition, HEALTHY, type InhibitionState } from "./inhibition.ts";
import { InputRecord, type InputState, newInputState } from "./input-record.ts";
import type { Reactor } from "./reactor.ts";

/** The twin starts from a guess. After this long it has seen a whole daily cycle, and finds its start again. */
const LEARNING = DAY;
const USUAL_MEMORY = 10 * DAY;

export interface TrackerState {
  inputs: InputState;
  horizon: HorizonState | null;
  /** Null once it is over. */
  firstDay: FirstDay | null;
  inhibition: InhibitionState;
  /** Each state's mean over the last days. */
  usual: Float64Array;
}

export const newTrackerState = (): TrackerState => ({
  inputs: newInputState(0),
  horizon: null,
  firstDay: [],
  usual: new Float64Array(0),
  inhibition: { lowest: null },
});

/** A value with its standard deviation, in internal units. */
export interface Uncertain {
  value: number;
  deviation: number;
}

export interface Estimate extends Pick<Goodness, "roughness" | "scatter"> {
  /** Of the step's readings, where the solve succeeded. */
  likelihood?: number;
  /** The inputs after this time are not what earlier steps took them to be. */
  inputsChanged: number;
  x: Float64Array;
  states: Uncertain[];
  outputs: Uncertain[];
  /** The state's mean over the last days, and the outputs that it would give now. */
  usualState: Float64Array;
  usual: Float64Array;
}

export interface Tracked extends ValidStep {
  status: Pick<StatusEvent, "state" | "message">;
  /** Absent while the twin waits for its inputs. */
  estimate?: Estimate;
}

/** Keeps the model beside the plant, step by step. */
export class Tracker {
  readonly inputs: InputRecord;
  private readonly reactor: Reactor;
  private readonly horizon: Horizon;
  private readonly state: TrackerState;

  constructor(reactor: Reactor, state: TrackerState) {
    this.reactor = reactor;
    this.state = state;
    this.horizon = new Horizon(reactor);
    this.inputs = new InputRecord(reactor.flowsheet, state.inputs);
  }

  track(step: ValidStep): Tracked {
    const { state, inputs, reactor } = this;
    if (step.first) {
      Object.assign(state.inputs, newInputState(step.end));
      Object.assign(state, { horizon: null, firstDay: [], inhibition: { lowest: null } });
    }
    const changed = this.noteInputs(step);
    inputs.forgetBefore(step.end - LEARNING - 2 * this.horizon.span);
    const waiting = (message: string): Tracked => ({ ...step, status: { state: "waiting", message } });
    const missing = inputs.missing();
    if (missing.length > 0) return waiting(`Waiting for a reading of ${missing.join(", ")}.`);
    const noStart = numericalFault(() => {
      state.horizon ??= this.horizon.startFrom(firstGuess(reactor, inputs, step));
    });
    if (!state.horizon) return waiting(`No starting state was found: ${noStart}.`);

    this.horizon.inputsChanged(state.horizon, changed);
    const { fault, likelihood } = this.assimilate(state.horizon, step);
    state.firstDay?.push({ step, x: state.horizon.now.mean });
    if (state.firstDay && step.end - state.firstDay[0].step.start >= LEARNING) this.startAgain(state.firstDay);
    return {
      ...step,
      status: this.status(step, fault),
      estimate: { ...this.report(state.horizon, step.end), likelihood, inputsChanged: changed },
    };
  }

  /** Gives the time after which the inputs are not what earlier steps took them to be. */
  private noteInputs({ samples, unknown, faults, end }: ValidStep): number {
    const known = samples.filter(({ sensor }) => !unknown.some((lost) => lost.sensor === sensor));
    const changed = known.reduce((earliest, sample) => Math.min(earliest, this.inputs.add(sample)), end);
    const lost = [...unknown, ...faults.filter(({ cause }) => cause !== "clipped" && cause !== "flat")];
    return Math.min(changed, ...lost.map(({ sensor, since }) => this.inputs.guess(sensor, since, end)));
  }

  private status({ unknown }: ValidStep, fault: string | undefined): Tracked["status"] {
    if (fault) return { state: "model-only", message: `The estimator failed, so the model runs alone: ${fault}.` };
    if (this.state.firstDay)
      return { state: "learning", message: "Learning the plant's healthy levels, for its first day." };
    if (unknown.length > 0)
      return {
        state: "model-only",
        message: `The model runs alone until ${unknown[0].sensor} says what the plant is doing.`,
      };
    return { state: "tracking", message: "The model follows the plant." };
  }

  /** `fault` is the reason if the solve fails. */
  private assimilate(horizon: HorizonState, step: ValidStep): { fault?: string; likelihood?: number } {
    const { state } = this;
    const programme = this.inputs.programme();
    // On the first day a surprise comes from the first guess, not from a sudden change.
    const learning = state.firstDay !== null;
    const { system, model, habits } = this.reactor;
    const slot = system.slotOf(model.process.roles.nitrifierGrowth ?? "");
    const { poisoned, drift } =
      slot < 0 || learning ? HEALTHY : followInhibition(state.inhibition, horizon.now, slot, state.usual[slot]);
    const isWell = !learning && state.inhibition.lowest === null;
    const restless = habits.map(({ healthyDrift = 0 }, i) => {
      if (i === slot) return drift;
      return isWell || horizon.now.mean[i] > 2 * healthyDrift ? healthyDrift : 0;
    });
    this.horizon.open(horizon, step, { jumps: !learning, learning, restless });

    let likelihood: number | undefined;
    const fault = numericalFault(() => {
      likelihood = this.horizon.solve(horizon, programme, poisoned).likelihood;
    });
    if (fault) {
      // A second failure in a row says that the belief itself is wrong.
      const again = horizon.records.length === 1;
      if (numericalFault(() => this.horizon.coast(horizon, programme)) || again) this.horizon.doubt(horizon);
    }
    const weight = (step.end - step.start) / USUAL_MEMORY;
    state.usual = state.firstDay
      ? horizon.now.mean
      : state.usual.map((usual, i) => usual + weight * (horizon.now.mean[i] - usual));
    return { fault, likelihood };
  }

  /** Estimates the first day once more, from a better start. */
  private startAgain(firstDay: FirstDay): void {
    const { state, reactor, inputs } = this;
    if (reactor.model.plant.influent?.flow !== undefined) {
      numericalFault(() => {
        const horizon = this.horizon.startFrom(secondGuess(reactor, inputs, firstDay), state.horizon ?? undefined);
        for (const { step } of firstDay) this.assimilate(horizon, step);
        state.horizon = horizon;
      });
    }
    state.firstDay = null;
  }

  private report({ now, dispersion, roughness, scatter }: HorizonState, time: number): Omit<Estimate, "inputsChanged"> {
    const { system } = this.reactor;
    const n = now.mean.length;
    const { after } = system.timetable.opening(this.inputs.programme(), time);
    const { values, gradients } = system.observe(system.from(now.mean, { columns: n, values: now.root }), after);
    const widening = Math.sqrt(Math.max(1, dispersion));
    const uncertain = (means: Float64Array, roots: Float64Array): Uncertain[] =>
      Array.from(means, (value, row) => ({ value, deviation: widening * deviationOf(roots, row, n) }));
    const usual = system.observe(system.from(this.state.usual), after).values;
    return {
      x: now.mean,
      usualState: this.state.usual,
      usual,
      roughness,
      scatter,
      states: uncertain(now.mean, now.root),
      outputs: uncertain(values, gradients),
    };
  }
}

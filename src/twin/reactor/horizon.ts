import {
  DEFAULT_SETTINGS,
  emptyWindow,
  MovingHorizon,
  type Solution,
  type Window,
} from "../../estimator/horizon/moving-horizon.ts";
import { type Belief, EstimationError, type Stage } from "../../estimator/horizon/problem.ts";
import type { Programme, Segment } from "../../model/programme.ts";
import { DAY, HOUR } from "../../plant/time.ts";
import type { ValidStep } from "../sensors/validate.ts";
import type { Sample } from "../sensors/watch.ts";
import { type Goodness, learnGoodness } from "./goodness.ts";
import type { Reactor } from "./reactor.ts";
import { inflation, learnScatter, newScatter } from "./scatter.ts";
import { lineariseStage, type Observed, type StageRecord } from "./stage.ts";
import { Uncertainty } from "./uncertainty.ts";

export interface Stance extends Pick<StageRecord, "jumps" | "learning"> {
  /** Further drift, by state, for those that are known to be out of balance. */
  restless?: readonly number[];
}

export interface HorizonState extends Goodness {
  records: StageRecord[];
  window: Window;
  now: Belief;
  /** How fast each state's estimate has been moving, in a day. */
  trend: Float64Array;
  /** Whether the last step lacked a switch or a cycle's start. */
  wasBlind: boolean;
}

/** In days. */
const TREND_MEMORY = 0.25;
/** A parameter that has been moving is allowed to drift by this many times its recent move. */
const UNREST = 1.3;
/** The mean of the negative half of the noise, in standard deviations, for a true value just above zero. */
const BELOW_ZERO = 0.5;
/** In deviations of the drift. */
const TREND_REACH = 4;

/** The moving horizon of one plant: it turns samples into stages, solves, and slides on. */
export class Horizon {
  /** In milliseconds. */
  readonly span: number;
  private readonly reactor: Reactor;
  private readonly uncertainty: Uncertainty;
  private estimator: MovingHorizon;

  constructor(reactor: Reactor) {
    const { system, model, probes } = reactor;
    const { cycle, sensors } = model.plant;
    this.reactor = reactor;
    this.uncertainty = new Uncertainty(reactor);
    this.estimator = new MovingHorizon(this.uncertainty.problem);
    // Long enough for a jump to show its cause, and for laboratory results to arrive.
    const laboratory = probes.some(({ name }) => sensors.get(name)?.every === "irregular");
    this.span = (cycle || laboratory ? 12 : system.states.length > 30 ? 2 : 4) * HOUR;
  }

  /** `deviations` outrank the usual doubts about a guess. */
  startFrom(x: Float64Array, earlier?: Goodness, deviations?: (number | undefined)[]): HorizonState {
    this.estimator = new MovingHorizon(this.uncertainty.problem);
    const arrival = this.uncertainty.around(x, deviations);
    return {
      records: [],
      window: emptyWindow(arrival),
      now: arrival,
      scatter: earlier?.scatter ?? this.reactor.probes.map(newScatter),
      dispersion: earlier?.dispersion ?? 1,
      roughness: earlier?.roughness ?? 1,
      trend: new Float64Array(x.length),
      wasBlind: false,
    };
  }

  /** Adds a step as a new stage. Late samples go to the stages of their own times. */
  open(
    state: HorizonState,
    { start, end, samples, withdrawn, unknown }: ValidStep,
    { jumps, learning, restless }: Stance,
  ): void {
    const unrest = state.trend.map((speed, i) =>
      Math.hypot(UNREST * speed * Math.sqrt(TREND_MEMORY), restless?.[i] ?? 0),
    );
    this.takeBackHealthyDrift(state, unrest);
    // A batch ends much as the one before it, so a cycle that was missed leaves nothing in doubt.
    const isBlind = unknown.length > 0 && !this.reactor.model.plant.cycle;
    const { roughness, records } = state;
    // Sight returns somewhere inside a stage, so that stage is passed over too.
    const reopens = state.wasBlind && !isBlind;
    state.wasBlind = isBlind;
    const isAdrift = records.at(-1)?.reopens === true;
    records.push({ start, end, revision: 0, observed: [], unrest, roughness, jumps, learning, reopens, isAdrift });
    if (!reopens) for (const sample of samples) this.file(state, sample);
    for (const { sensor, after } of withdrawn) this.withdraw(state, sensor, after);
  }

  /** Once a probe may no longer drift, it must not keep the share of a poisoning's first signs that it has taken. */
  private takeBackHealthyDrift({ records }: HorizonState, allowed: Float64Array): void {
    for (const [i, { healthyDrift }] of this.reactor.habits.entries()) {
      if (!healthyDrift || allowed[i] > 0) continue;
      for (const record of records.filter(({ unrest }) => unrest[i] > 0)) {
        record.unrest = record.unrest.with(i, 0);
        record.revision++;
      }
    }
  }

  /** Files a sample under the stage of its own time. One that is older than the window is passed over. */
  private file(state: HorizonState, { sensor, time, value, atLeast }: Sample): void {
    const row = this.reactor.probes.findIndex(({ name }) => name === sensor);
    const record = state.records.find(({ start, end }) => time <= end && (time > start || time === end));
    if (row < 0 || !record) return;
    const deviation = this.stated(row, value) * inflation(state.scatter[row]);
    // Many transmitters show anything negative as zero. Taken at its word, that would read high near zero.
    const shown = value === 0 ? -BELOW_ZERO * this.stated(row, 0) : value;
    const others = record.observed.filter((other) => other.row !== row || other.time !== time);
    record.observed = [...others, { row, time, value: shown, deviation, atLeast }].sort(
      (a, b) => a.time - b.time || a.row - b.row,
    );
    record.revision++;
  }

  private withdraw(state: HorizonState, sensor: string, after: number): void {
    const row = this.reactor.probes.findIndex(({ name }) => name === sensor);
    for (const record of state.records) {
      const kept = record.observed.filter((observed) => observed.row !== row || observed.time <= after);
      if (kept.length < record.observed.length) record.revision++;
      record.observed = kept;
    }
  }

  inputsChanged(state: HorizonState, after: number): void {
    for (const record of state.records) if (record.end > after) record.revision++;
  }

  solve(state: HorizonState, programme: Programme, poisoned = false): Solution {
    const { records } = state;
    const newest = records[records.length - 1];
    const solution = this.estimator.solve(
      state.window,
      records.map((record) => this.stage(record, programme, poisoned)),
      // Where the model is rough, its errors are lumpy too, and a precise linearisation is wasted.
      Math.max(1, state.dispersion) * Math.sqrt(state.roughness),
      DEFAULT_SETTINGS.tolerance * Math.min(4, Math.sqrt(state.roughness)),
    );
    if (!solution.converged) throw new EstimationError("the solve did not converge");
    this.learn(state, solution, newest);

    const leaving = records.findIndex(({ end }) => end > newest.end - this.span);
    for (const [k, { observed }] of records.splice(0, leaving).entries())
      for (const [j, { row, value, atLeast }] of observed.entries())
        if (!atLeast) learnScatter(state.scatter[row], solution.residuals[k][j] / this.stated(row, value));
    state.window = solution.slide(leaving);
    state.now = solution.now;
    return solution;
  }

  /** After a failed solve: the model alone crosses the newest stage, and the window starts again from there. */
  coast(state: HorizonState, programme: Programme): void {
    const stage = this.stage({ ...state.records[state.records.length - 1], observed: [] }, programme);
    const { now } = new MovingHorizon(this.uncertainty.problem).solve(emptyWindow(state.now), [stage]);
    this.reopenAt(state, now);
  }

  /** The last estimate stands, trusted no more than a first guess. */
  doubt(state: HorizonState): void {
    this.reopenAt(state, this.uncertainty.around(state.now.mean));
  }

  private segmentsOf(
    { start, end, observed }: Pick<StageRecord, "start" | "end" | "observed">,
    programme: Programme,
  ): Segment[] {
    const { timetable } = this.reactor.system;
    if (start === end) return [timetable.opening(programme, end)];
    return timetable.segments(
      programme,
      start,
      end,
      observed.map(({ time }) => time),
    );
  }

  private reopenAt(state: HorizonState, now: Belief): void {
    Object.assign(state, { now, records: [], window: emptyWindow(now) });
  }

  private stage(record: StageRecord, programme: Programme, poisoned = false): Stage {
    const { start, end, revision, observed, unrest, roughness, jumps, isAdrift } = record;
    const days = (end - start) / DAY;
    return {
      key: `${end}:${revision}`,
      measurements: observed,
      noise: (x) => {
        const noise = this.uncertainty.noise(x, days, roughness, unrest);
        return isAdrift ? this.uncertainty.adrift(x, noise) : noise;
      },
      linearise: (x) => lineariseStage(this.reactor.system, this.segmentsOf(record, programme), observed, x),
      jumps: jumps ? this.uncertainty.jumps(days, poisoned) : [],
    };
  }

  private learn(
    state: HorizonState,
    { now, innovations }: Solution,
    { start, end, learning, roughness, unrest }: StageRecord,
  ): void {
    const days = (end - start) / DAY;
    if (days === 0) return;
    const reach = this.uncertainty.noise(now.mean, days, roughness, unrest).map((deviation) => TREND_REACH * deviation);
    state.trend = state.trend.map((speed, i) => {
      if (!this.reactor.habits[i].creeps) return 0;
      // Clipped, so that one jump is no trend, while a steady drift feeds on itself until it is followed.
      const change = Math.max(-reach[i], Math.min(reach[i], now.mean[i] - state.now.mean[i]));
      return speed * Math.exp(-days / TREND_MEMORY) + change / TREND_MEMORY;
    });
    learnGoodness(state, innovations, days, learning);
  }

  private stated(row: number, value: Observed["value"]): number {
    const { absolute, relative } = this.reactor.probes[row].noise;
    return absolute + relative * Math.abs(value);
  }
}

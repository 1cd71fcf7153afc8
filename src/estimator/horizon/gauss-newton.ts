import { times } from "../dense.ts";
import { smoothWithinBounds } from "./bounds.ts";
import { FactorMemo } from "./factor.ts";
import { type Explanation, type FoundJump, findJumps } from "./jumps.ts";
import { type Belief, EstimationError, type Jump, type Linearisation, type Problem, type Stage } from "./problem.ts";
import type { Forces, LinearStage } from "./smoother.ts";

export interface HorizonSettings {
  /** A stage is linearised again when its start has moved by this share. */
  tolerance: number;
  maxIterations: number;
  /** Residuals past this many deviations count linearly, not squared (Huber's loss). */
  outlier: number;
}

/** Where a stage is linearised, and the weights of its measurements. */
export interface Node {
  key: string;
  point: Float64Array;
  weights: Float64Array;
}

export interface Linearised {
  point: Float64Array;
  line: Linearisation;
  noise: Float64Array;
  misfit: Float64Array;
  factors: FactorMemo;
}

/** After this many iterations the choice of jumps stands, so that it cannot go round in circles. */
const CHOOSING_ITERATIONS = 4;
const MAX_JUMPS = 4;
/** Out of iterations, a last step within this many tolerances is still a usable answer. */
const NEARLY = 10;

/** One window's data. */
export interface Task {
  arrival: Belief;
  stages: readonly Stage[];
  dispersion: number;
}

/** Where the iterations ended. */
export interface Optimum {
  nodes: Node[];
  linear: LinearStage[];
  forces: Forces;
  starts: Float64Array[];
  residuals: Float64Array[];
  jumps: FoundJump[];
  converged: boolean;
}

/** Gauss-Newton on multiple shooting. A stage is linearised again only when its start has moved. */
export class GaussNewton {
  /** By stage key. It saves time only: every entry can be computed again from the nodes. */
  readonly linearised: Map<string, Linearised>;
  private readonly problem: Problem;
  private readonly settings: HorizonSettings;
  private readonly task: Task;

  constructor(problem: Problem, settings: HorizonSettings, task: Task, known: ReadonlyMap<string, Linearised>) {
    this.problem = problem;
    this.settings = settings;
    this.task = task;
    this.linearised = new Map([...known].filter(([key]) => task.stages.some((stage) => stage.key === key)));
  }

  /** A new stage starts where the one before ends, and its measurements start with full weight. */
  extend(known: readonly Node[]): Node[] {
    const { arrival, stages } = this.task;
    const nodes: Node[] = [];
    for (const [k, { key, measurements }] of stages.entries()) {
      const reached = (): Float64Array =>
        k === 0 ? arrival.mean : this.at(stages[k - 1], nodes[k - 1].point).line.next;
      const weights =
        known[k]?.key === key ? known[k].weights : Float64Array.from(measurements, (m) => m.deviation ** -2);
      nodes.push({ key, point: known[k]?.point ?? withinBounds(this.problem, reached()), weights });
    }
    return nodes;
  }

  /** The jumps among `allowed` that best explain the window as it is linearised at `nodes`. */
  likeliest(nodes: Node[], allowed: readonly (readonly Jump[])[], room: number): Explanation {
    if (allowed.every(({ length }) => length === 0)) return { jumps: [], wantsMore: false };
    return findJumps(this.linearWindow(nodes, []), allowed, this.task.dispersion, room);
  }

  /** `room` is how many jumps to look for at first. With `presumed`, the first iterations take those for granted. */
  optimise(from: Node[], firstRoom: number, presumed?: FoundJump[]): Optimum {
    const { tolerance, maxIterations } = this.settings;
    const { stages } = this.task;
    const allowed = stages.map((stage) => stage.jumps ?? []);
    let [nodes, room, jumps] = [from, firstRoom, presumed ?? []];
    let choosingFrom = presumed ? CHOOSING_ITERATIONS : 1;
    let damping = 1;
    let lastChange = Number.POSITIVE_INFINITY;

    for (let iteration = 1; ; iteration++) {
      const choosingUntil = choosingFrom + CHOOSING_ITERATIONS - 1;
      const choosing = iteration >= choosingFrom && iteration <= choosingUntil;
      const found = choosing ? this.likeliest(nodes, allowed, room) : { jumps, wantsMore: false };
      jumps = found.jumps;
      const linear = this.linearWindow(nodes, jumps);
      const points = nodes.map(({ point }) => point);
      const { moves, forces } = smoothWithinBounds(linear, points, this.problem, tolerance);
      const changes = moves.map((move, k) => this.relativeSize(move, points[k]));
      const change = Math.max(...changes);
      if (!Number.isFinite(change)) throw new EstimationError("the window's equations gave no finite answer");

      const residuals = linear.map(({ misfit, line }, k) => {
        const explained = times(line.gradients, moves[k]);
        return misfit.map((value, j) => value - explained[j]);
      });
      const weights = nodes.map((node, k) => this.reweigh(stages[k], node.weights, residuals[k]));
      const settled =
        iteration >= choosingFrom && change <= tolerance && weights.every((next, k) => next === nodes[k].weights);
      // One jump is followed through its nonlinear effects before a second may explain what is left.
      if (found.wantsMore && room < MAX_JUMPS && (settled || iteration === choosingUntil)) {
        room++;
        choosingFrom = iteration + 1;
      } else if (settled || iteration >= choosingUntil + maxIterations) {
        const starts = moves.map((move, k) => this.moved(points[k], move, 1));
        return { nodes, linear, forces, starts, residuals, jumps, converged: change <= NEARLY * tolerance };
      }

      if (iteration > choosingUntil && change > 0.9 * lastChange && change > tolerance) damping /= 2;
      lastChange = change;
      const length = Math.min(damping, 1 / this.largestLogarithmicMove(moves));
      nodes = nodes.map(({ key, point }, k) => ({
        key,
        point: changes[k] > tolerance ? this.moved(point, moves[k], length) : point,
        weights: weights[k],
      }));
    }
  }

  private at(stage: Stage, point: Float64Array): Linearised {
    const known = this.linearised.get(stage.key);
    if (known?.point === point) return known;
    const line = stage.linearise(point);
    const misfit = line.predicted.map((predicted, j) => stage.measurements[j].value - predicted);
    const fresh = { point, line, misfit, noise: stage.noise(point), factors: new FactorMemo(line) };
    this.linearised.set(stage.key, fresh);
    return fresh;
  }

  private linearWindow(nodes: Node[], jumps: FoundJump[]): LinearStage[] {
    let { mean: reached, root } = this.task.arrival;
    return this.task.stages.map((stage, k) => {
      const { point, weights } = nodes[k];
      const { line, noise, misfit, factors } = this.at(stage, point);
      const widened = noise.slice();
      for (const jump of jumps.filter(({ stage: at }) => at === k))
        for (const { state, deviation } of [jump, ...(jump.companions ?? [])])
          widened[state] = Math.hypot(noise[state], deviation);
      const factor = factors.get(root, widened, weights);
      const gap = reached.map((value, i) => value - point[i]);
      [reached, root] = [line.next, factor.nextRoot];
      return { line, factor, weights, misfit, gap };
    });
  }

  /** Iteratively reweighted least squares. Gives `weights` itself when they have settled. */
  private reweigh({ measurements }: Stage, weights: Float64Array, residuals: Float64Array): Float64Array {
    const { outlier, tolerance } = this.settings;
    const next = residuals.map((residual, j) => {
      const { deviation, atLeast } = measurements[j];
      if (atLeast && residual < 0) return 0;
      return Math.min(1, (outlier * deviation) / Math.abs(residual)) * deviation ** -2;
    });
    return next.every((weight, j) => Math.abs(weight - weights[j]) <= 10 * tolerance * weights[j]) ? weights : next;
  }

  private moved(point: Float64Array, move: Float64Array, length: number): Float64Array {
    return withinBounds(
      this.problem,
      point.map((value, i) => value + length * move[i]),
    );
  }

  private relativeSize(move: Float64Array, point: Float64Array): number {
    const { scale, logarithmic } = this.problem;
    return this.moved(point, move, 1).reduce((largest, value, i) => {
      const size = logarithmic[i] ? 1 : Math.abs(point[i]) + scale[i];
      return Math.max(largest, Math.abs(value - point[i]) / size);
    }, 0);
  }

  private largestLogarithmicMove(moves: Float64Array[]): number {
    const { logarithmic } = this.problem;
    return Math.max(
      ...moves.map((move) => move.reduce((most, step, i) => Math.max(most, logarithmic[i] * Math.abs(step)), 0)),
    );
  }
}

export function withinBounds({ lower, upper }: Problem, x: Float64Array): Float64Array {
  return x.map((value, i) => Math.min(upper[i], Math.max(lower[i], value)));
}

import { addScaled, dot, times } from "../dense.ts";
import { smoothWithinBounds } from "./bounds.ts";
import { FactorMemo } from "./factor.ts";
import { type FoundJump, findJumps } from "./jumps.ts";
import { type Belief, EstimationError, type Linearisation, type Problem, type Stage } from "./problem.ts";
import { type Forces, filter, type LinearStage } from "./smoother.ts";

export interface HorizonSettings {
  /** A stage is linearised again when its start has moved by this share. */
  tolerance: number;
  maxIterations: number;
  /** Residuals past this many deviations count linearly, not squared (Huber's loss). */
  outlier: number;
}

export const DEFAULT_SETTINGS: HorizonSettings = { tolerance: 0.03, maxIterations: 6, outlier: 2.5 };

/** The window's memory between solves. Plain data, so that a checkpoint can hold it. */
export interface Window {
  /** All that the stages before the window have said: the arrival cost. */
  arrival: Belief;
  nodes: Node[];
  /** How many jumps it held at the last solve. */
  jumps: number;
}

export const emptyWindow = (arrival: Belief): Window => ({ arrival, nodes: [], jumps: 0 });

interface Node {
  key: string;
  /** Where the stage is linearised. */
  point: Float64Array;
  weights: Float64Array;
}

export interface Solution {
  /** The state at the end of the newest stage. */
  now: Belief;
  /** By stage: the state at its start, and measured less fitted. */
  starts: Float64Array[];
  residuals: Float64Array[];
  /** The newest stage's innovations, in standard deviations. */
  innovations: Float64Array;
  jumps: FoundJump[];
  converged: boolean;
  /** The window for the next solve, without its `leaving` oldest stages. */
  slide(leaving: number): Window;
}

interface Linearised {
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

/** Moving-horizon estimation by Gauss-Newton on multiple shooting. See docs/estimator.md. */
export class MovingHorizon {
  private readonly problem: Problem;
  private readonly settings: HorizonSettings;
  /** Saves time only: every entry can be computed again from the window. */
  private linearised = new Map<string, Linearised>();

  constructor(problem: Problem, settings: HorizonSettings = DEFAULT_SETTINGS) {
    this.problem = problem;
    this.settings = settings;
  }

  /** `stages` are those of `window`, then any new ones. The window is left as it is, also when this throws. */
  solve(window: Window, stages: readonly Stage[], dispersion = 1): Solution {
    const { tolerance, maxIterations } = this.settings;
    const keys = new Set(stages.map(({ key }) => key));
    this.linearised = new Map([...this.linearised].filter(([key]) => keys.has(key)));
    const allowed = stages.map((stage) => stage.jumps ?? []);
    let nodes = this.extend(window, stages);
    let jumps: FoundJump[] = [];
    let room = window.jumps;
    let choosingUntil = CHOOSING_ITERATIONS;
    let damping = 1;
    let lastChange = Number.POSITIVE_INFINITY;

    for (let iteration = 1; ; iteration++) {
      let moreJumps = false;
      if (iteration <= choosingUntil && allowed.some(({ length }) => length > 0)) {
        const found = findJumps(this.linearWindow(window.arrival, stages, nodes, []), allowed, dispersion, room + 1);
        jumps = found.slice(0, room);
        moreJumps = found.length > room && room < MAX_JUMPS;
      }
      const linear = this.linearWindow(window.arrival, stages, nodes, jumps);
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
      const converged = change <= tolerance && weights.every((next, k) => next === nodes[k].weights);
      // One jump is followed through its nonlinear effects before a second may explain what is left.
      if (moreJumps && (converged || iteration === choosingUntil)) {
        room++;
        choosingUntil = iteration + CHOOSING_ITERATIONS;
      } else if (converged || iteration >= choosingUntil + maxIterations) {
        const starts = moves.map((move, k) => this.moved(points[k], move, 1));
        return {
          ...this.conclude({ ...window, nodes }, linear, forces, jumps),
          starts,
          residuals,
          jumps,
          converged: change <= NEARLY * tolerance,
        };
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

  /** A new stage starts where the one before ends, and its measurements start with full weight. */
  private extend(window: Window, stages: readonly Stage[]): Node[] {
    const nodes: Node[] = [];
    for (const [k, stage] of stages.entries()) {
      const known: Node | undefined = window.nodes[k];
      const reached = (): Float64Array =>
        k === 0 ? window.arrival.mean : this.at(stages[k - 1], nodes[k - 1].point).line.next;
      const point = known?.point ?? this.moved(reached(), reached(), 0);
      const weights =
        known?.key === stage.key ? known.weights : Float64Array.from(stage.measurements, (m) => m.deviation ** -2);
      nodes.push({ key: stage.key, point, weights });
    }
    return nodes;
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

  private linearWindow(arrival: Belief, stages: readonly Stage[], nodes: Node[], jumps: FoundJump[]): LinearStage[] {
    let { mean: reached, root } = arrival;
    return stages.map((stage, k) => {
      const { point, weights } = nodes[k];
      const { line, noise, misfit, factors } = this.at(stage, point);
      const widened = noise.slice();
      for (const jump of jumps)
        if (jump.stage === k) widened[jump.state] = Math.hypot(noise[jump.state], jump.deviation);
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

  private conclude(
    window: Window,
    linear: LinearStage[],
    forces: Forces,
    jumps: FoundJump[],
  ): Pick<Solution, "now" | "innovations" | "slide"> {
    const { starts, innovations } = filter(linear, forces);
    // The filtered belief, not the smoothed one, which would count the window's measurements twice.
    const after = (k: number): Belief => {
      const { line, factor } = linear[k];
      const mean = times(line.transition, starts[k]);
      addScaled(mean, 0, 1, line.next, 0, mean.length);
      return { mean, root: factor.nextRoot };
    };
    const last = after(linear.length - 1);
    return {
      now: { mean: this.moved(last.mean, last.mean, 0), root: last.root },
      innovations: innovations[linear.length - 1],
      slide: (leaving) => ({
        arrival: leaving > 0 ? after(leaving - 1) : window.arrival,
        nodes: window.nodes.slice(leaving),
        jumps: jumps.filter(({ stage }) => stage >= leaving).length,
      }),
    };
  }

  private moved(point: Float64Array, move: Float64Array, length: number): Float64Array {
    const { lower, upper } = this.problem;
    return point.map((value, i) => Math.min(upper[i], Math.max(lower[i], value + length * move[i])));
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

/** The standard deviation of a function of the state, given its gradient times the belief's root. */
export function deviationOf(projected: Float64Array, row: number, n: number): number {
  return Math.sqrt(dot(projected, row * n, projected, row * n, n));
}

import { addScaled, dot, times } from "../dense.ts";
import {
  GaussNewton,
  type HorizonSettings,
  type Linearised,
  type Node,
  type Optimum,
  withinBounds,
} from "./gauss-newton.ts";
import type { FoundJump } from "./jumps.ts";
import type { Belief, Problem, Stage } from "./problem.ts";
import { rivalsOf, tryRival } from "./rivals.ts";
import { filter, type LinearStage } from "./smoother.ts";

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

export interface Solution {
  /** The state at the end of the newest stage. */
  now: Belief;
  /** By stage: the state at its start, and measured less fitted. */
  starts: Float64Array[];
  residuals: Float64Array[];
  /** The newest stage's innovations, in standard deviations. */
  innovations: Float64Array;
  /** The log-likelihood of the newest stage's measurements, given all before, but for a constant. */
  likelihood: number;
  jumps: FoundJump[];
  converged: boolean;
  /** The window for the next solve, without its `leaving` oldest stages. */
  slide(leaving: number): Window;
}

/** Moving-horizon estimation. See docs/estimator.md. */
export class MovingHorizon {
  private readonly problem: Problem;
  private readonly settings: HorizonSettings;
  private linearised: ReadonlyMap<string, Linearised> = new Map();

  constructor(problem: Problem, settings: HorizonSettings = DEFAULT_SETTINGS) {
    this.problem = problem;
    this.settings = settings;
  }

  /**
   * `stages` are those of `window`, then any new ones. `dispersion` is the innovations' usual variance.
   * The window is left as it is, also when this throws.
   */
  solve(window: Window, stages: readonly Stage[], dispersion = 1, tolerance = this.settings.tolerance): Solution {
    const settings = { ...this.settings, tolerance };
    const searchIn = (own: readonly Stage[], known: ReadonlyMap<string, Linearised>): GaussNewton =>
      new GaussNewton(this.problem, settings, { arrival: window.arrival, stages: own, dispersion }, known);
    const search = searchIn(stages, this.linearised);
    const nodes = search.extend(window.nodes);
    const before = new Map(search.linearised);
    let best = { optimum: search.optimise(nodes, window.jumps), search };
    for (const rival of rivalsOf(stages, best.optimum.jumps)) {
      const search = searchIn(rival.stages, before);
      const optimum = tryRival(search, nodes, rival);
      if (optimum?.converged && cost(optimum, dispersion) < cost(best.optimum, dispersion)) best = { optimum, search };
    }
    this.linearised = best.search.linearised;
    return this.conclude(window.arrival, best.optimum);
  }

  private conclude(arrival: Belief, { nodes, linear, forces, starts, residuals, jumps, converged }: Optimum): Solution {
    const filtered = filter(linear, forces);
    // The filtered belief, not the smoothed one, which would count the window's measurements twice.
    const after = (k: number): Belief => {
      const { line, factor } = linear[k];
      const mean = times(line.transition, filtered.starts[k]);
      addScaled(mean, 0, 1, line.next, 0, mean.length);
      return { mean, root: factor.nextRoot };
    };
    const { mean, root } = after(linear.length - 1);
    return {
      now: { mean: withinBounds(this.problem, mean), root },
      starts,
      residuals,
      innovations: filtered.innovations[linear.length - 1],
      likelihood: -surprise(linear[linear.length - 1], filtered.innovations[linear.length - 1], 1),
      jumps,
      converged,
      slide: (leaving) => ({
        arrival: leaving > 0 ? after(leaving - 1) : arrival,
        nodes: nodes.slice(leaving),
        jumps: jumps.filter(({ stage }) => stage >= leaving).length,
      }),
    };
  }
}

/** Minus the logarithm of an explanation's probability, but for a constant. */
function cost({ linear, jumps }: Optimum, dispersion: number): number {
  const { innovations } = filter(linear);
  const rarity = jumps.reduce((sum, jump) => sum + jump.rarity, 0);
  return linear.reduce((sum, stage, k) => sum + surprise(stage, innovations[k], dispersion), rarity);
}

function surprise({ factor }: LinearStage, innovations: Float64Array, dispersion: number): number {
  return factor.precisions.reduce(
    (sum, precision, j) => (precision > 0 ? sum + innovations[j] ** 2 / (2 * dispersion) - Math.log(precision) : sum),
    0,
  );
}

/** The standard deviation of a function of the state, given its gradient times the belief's root. */
export function deviationOf(projected: Float64Array, row: number, n: number): number {
  return Math.sqrt(dot(projected, row * n, projected, row * n, n));
}

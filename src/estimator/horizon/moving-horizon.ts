import { SolverError } from "../../model/solver/integrator.ts";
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
import { type Belief, EstimationError, type Problem, type Stage } from "./problem.ts";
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

/** A jump stays open to a rival explanation for this many stages. */
const FRESH = 6;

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
    const task = { arrival: window.arrival, stages, dispersion };
    const searchFrom = (known: ReadonlyMap<string, Linearised>): GaussNewton =>
      new GaussNewton(this.problem, settings, task, known);
    const search = searchFrom(this.linearised);
    const nodes = search.extend(window.nodes);
    const before = new Map(search.linearised);
    let best = { optimum: search.optimise(nodes, window.jumps), search };
    for (const state of suspectsPassedOver(stages, best.optimum.jumps)) {
      const rival = this.trySuspect(state, searchFrom(before), stages, nodes, best.optimum.jumps);
      if (rival?.optimum.converged && cost(rival.optimum, dispersion) < cost(best.optimum, dispersion)) best = rival;
    }
    this.linearised = best.search.linearised;
    return this.conclude(window.arrival, best.optimum);
  }

  /** Solves again, starting from a jump in `state` in place of the fresh ones. */
  private trySuspect(
    state: number,
    search: GaussNewton,
    stages: readonly Stage[],
    nodes: Node[],
    jumps: FoundJump[],
  ): { optimum: Optimum; search: GaussNewton } | undefined {
    const fresh = stages.length - FRESH;
    // With no rarity to overcome, the stage at which it fits best is found.
    const own = stages.map((stage, k) =>
      (stage.jumps ?? []).flatMap((jump) => (jump.state === state && k >= fresh ? { ...jump, rarity: -1e3 } : [])),
    );
    const presumed = [...jumps.filter(({ stage }) => stage < fresh), ...search.likeliest(nodes, own, 1).jumps];
    try {
      return { optimum: search.optimise(nodes, presumed.length, presumed), search };
    } catch (error) {
      if (error instanceof EstimationError || error instanceof SolverError) return undefined;
      throw error;
    }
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

/** The suspect states, if a fresh surprise has been put down to anything else. */
function suspectsPassedOver(stages: readonly Stage[], jumps: FoundJump[]): number[] {
  const fresh = jumps.filter(({ stage }) => stage >= stages.length - FRESH);
  if (fresh.every(({ suspect }) => suspect)) return [];
  return (stages[stages.length - 1].jumps ?? []).flatMap(({ state, suspect }) => (suspect ? state : []));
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

import { SolverError } from "../../model/solver/integrator.ts";
import type { GaussNewton, Node, Optimum } from "./gauss-newton.ts";
import type { FoundJump } from "./jumps.ts";
import { EstimationError, type Jump, type Stage } from "./problem.ts";

/** A jump stays open to a rival explanation for this many stages. */
const FRESH = 6;

/** Another explanation of a window's fresh surprises, which gets a solve of its own. */
export interface Rival {
  /** With the jumps that it may choose from. */
  stages: readonly Stage[];
  /** It starts from these, and from the likeliest of `forced`, which are by stage. */
  kept: FoundJump[];
  forced: Jump[][];
}

/**
 * Gauss-Newton stays near its first choice of jumps. So where a fresh surprise has been put down to anything but a
 * suspect, that suspect is tried in its place; and one that shares the blame is tried for its absence.
 */
export function rivalsOf(stages: readonly Stage[], found: FoundJump[]): Rival[] {
  const isFresh = (stage: number): boolean => stage >= stages.length - FRESH;
  const fresh = found.filter(({ stage }) => isFresh(stage));
  const suspects = (stages[stages.length - 1].jumps ?? []).filter(({ suspect }) => suspect);
  return suspects.flatMap(({ state }): Rival[] => {
    const isOther = (jump: Jump): boolean => jump.state !== state;
    if (!fresh.some(isOther)) return [];
    // With no rarity to overcome, the stage at which it fits best is found.
    const forced = stages.map(({ jumps = [] }, k) =>
      jumps.flatMap((jump) => (isFresh(k) && !isOther(jump) ? { ...jump, rarity: -1e3 } : [])),
    );
    const alone = { stages, kept: found.filter(({ stage }) => !isFresh(stage)), forced };
    if (fresh.every(isOther)) return [alone];
    const barred = stages.map((stage, k) => (isFresh(k) ? { ...stage, jumps: stage.jumps?.filter(isOther) } : stage));
    return [alone, { stages: barred, kept: found.filter((jump) => !isFresh(jump.stage) || isOther(jump)), forced: [] }];
  });
}

/** Undefined where it leads to no solution. */
export function tryRival(search: GaussNewton, nodes: Node[], { kept, forced }: Rival): Optimum | undefined {
  const presumed = [...kept, ...search.likeliest(nodes, forced, 1).jumps];
  try {
    return search.optimise(nodes, presumed.length, presumed);
  } catch (error) {
    if (error instanceof EstimationError || error instanceof SolverError) return undefined;
    throw error;
  }
}

import { addScaled } from "../dense.ts";
import type { Problem } from "./problem.ts";
import { type Forces, type LinearStage, smooth } from "./smoother.ts";

const MAX_ACTIVE = 24;
const MAX_SWEEPS = 500;

/** A bound on one state of one stage. `side` is 1 for a lower bound and −1 for an upper. */
interface Bound {
  stage: number;
  state: number;
  side: number;
  limit: number;
}

/** `response` is how the whole window moves for each unit of the bound's force. */
type Active = Bound & { force: number; response: Float64Array[] };

/**
 * Solves the linearised window within the bounds, through the dual problem: the worst violation joins the active
 * set, and the forces are balanced again. No new factorisation is needed. Violations under `slack` are left to clipping.
 */
export function smoothWithinBounds(
  stages: readonly LinearStage[],
  points: readonly Float64Array[],
  problem: Problem,
  slack: number,
): { moves: Float64Array[]; forces: Forces } {
  const n = problem.scale.length;
  const free = smooth(stages);
  const active: Active[] = [];
  let moves = free;
  while (active.length < MAX_ACTIVE) {
    const worst = worstViolation(moves, points, problem, slack, active);
    if (!worst) break;
    active.push({ ...worst, force: 0, response: smooth(stages, forcesOf([{ ...worst, force: 1 }], n), false) });
    balance(active, free);
    moves = free.map((move) => move.slice());
    for (const { force, response } of active)
      for (const [k, move] of moves.entries()) addScaled(move, 0, force, response[k], 0, n);
  }
  return { moves, forces: forcesOf(active, n) };
}

function worstViolation(
  moves: Float64Array[],
  points: readonly Float64Array[],
  { lower, upper, scale }: Problem,
  slack: number,
  active: Active[],
): Bound | undefined {
  let worst: Bound | undefined;
  let largest = slack;
  for (let stage = 0; stage < moves.length; stage++) {
    const move = moves[stage];
    for (let state = 0; state < move.length; state++) {
      const x = points[stage][state] + move[state];
      const excess = Math.max(lower[state] - x, x - upper[state]) / scale[state];
      if (excess <= largest || active.some((bound) => bound.stage === stage && bound.state === state)) continue;
      const side = x < lower[state] ? 1 : -1;
      worst = { stage, state, side, limit: (side > 0 ? lower : upper)[state] - points[stage][state] };
      largest = excess;
    }
  }
  return worst;
}

/** Projected Gauss-Seidel: each bound pushes just hard enough to hold, and never pulls. */
function balance(active: Active[], free: Float64Array[]): void {
  for (let sweep = 0, settled = false; sweep < MAX_SWEEPS && !settled; sweep++) {
    settled = true;
    for (const bound of active) {
      const { stage, state, side, limit } = bound;
      const give = side * bound.response[stage][state];
      if (!(give > 0)) continue;
      const at = active.reduce((sum, { force, response }) => sum + force * response[stage][state], free[stage][state]);
      const force = Math.max(0, bound.force + (side * (limit - at)) / give);
      if (Math.abs(force - bound.force) > 1e-10 * force) settled = false;
      bound.force = force;
    }
  }
}

function forcesOf(bounds: (Bound & { force: number })[], n: number): Forces {
  const forces = new Map<number, Float64Array>();
  for (const { stage, state, side, force } of bounds) {
    const vector = forces.get(stage) ?? new Float64Array(n);
    vector[state] += side * force;
    forces.set(stage, vector);
  }
  return forces;
}

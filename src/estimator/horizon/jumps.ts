import { withTiles } from "../../model/simd/heap.ts";
import { Tile } from "../../model/simd/tile.ts";
import type { Jump } from "./problem.ts";
import { filter, type LinearStage } from "./smoother.ts";

const SPILL_STAGES = 2;
const SPILL_RARITY = 1;

export interface FoundJump extends Jump {
  stage: number;
}

interface Candidate {
  jump: Jump;
  stage: number;
  rarity: number;
}

/**
 * Finds the few sudden changes that best explain a window (the likelihood ratio test of Willsky and Jones, 1976).
 * Each candidate would leave its own signature in the innovations of the filter that expects none. They compete by
 * marginal likelihood, so a rise in ammonium goes to the load, the blower, the probe or the sludge, whichever fits.
 * `dispersion` is the innovations' usual variance: a model that always fits poorly must bring more evidence.
 */
export function findJumps(
  stages: readonly LinearStage[],
  allowed: readonly (readonly Jump[])[],
  dispersion: number,
  most: number,
): FoundJump[] {
  // Newest first, so that the candidates that have not yet happened are the leading columns.
  const candidates: Candidate[] = [];
  for (let stage = 0; stage < allowed.length; stage++)
    for (const jump of allowed[stage]) candidates.push({ jump, stage, rarity: jump.rarity });
  candidates.reverse();
  const count = candidates.length;
  return withTiles(() => {
    // The last column holds the innovations themselves.
    const signatures = signaturesOf(stages, candidates);
    const { rows } = signatures;
    const [column, overlaps] = [new Tile(1, rows), new Tile(1, count + 1)];
    const overlapWith = (c: number): void => {
      for (let j = 0; j < rows; j++) column.set(0, j, signatures.get(j, c));
      overlaps.combine(0, signatures, 0, rows, column.address(0));
    };
    const strengths = new Float64Array(count);
    for (let j = 0; j < rows; j++) for (let c = 0; c < count; c++) strengths[c] += signatures.get(j, c) ** 2;
    overlapWith(count);
    const matches = overlaps.store(new Float64Array(count + 1));

    const found: Candidate[] = [];
    while (found.length < most) {
      let [best, bestGain] = [-1, 0];
      for (let c = 0; c < count; c++) {
        const evidence = matches[c] ** 2 / (1 + strengths[c]) / dispersion - Math.log1p(strengths[c]);
        const gain = evidence / 2 - candidates[c].rarity;
        if (gain > bestGain && !found.includes(candidates[c])) [best, bestGain] = [c, gain];
      }
      if (best < 0) break;
      found.push(candidates[best]);
      // A change that takes a while spills into the stages beside it, and is no second event.
      const { jump, stage } = candidates[best];
      for (const other of candidates)
        if (other.jump.state === jump.state && Math.abs(other.stage - stage) <= SPILL_STAGES && !found.includes(other))
          other.rarity = Math.min(other.rarity, SPILL_RARITY);

      // Whitens everything against the jump just accepted.
      const [strength, match] = [strengths[best], matches[best]];
      overlapWith(best);
      for (let c = 0; c < count; c++) {
        strengths[c] -= overlaps.get(0, c) ** 2 / (1 + strength);
        matches[c] -= (overlaps.get(0, c) * match) / (1 + strength);
      }
      signatures.spread(overlaps, 0, rows, column.address(0), (1 / Math.sqrt(1 + strength) - 1) / strength);
    }
    return found.map(({ jump, stage, rarity }) => ({ ...jump, stage, rarity }));
  });
}

/** A row for each measurement. In each column, the innovations that a jump of one deviation would cause. */
function signaturesOf(stages: readonly LinearStage[], candidates: Candidate[]): Tile {
  const n = stages[0].gap.length;
  const count = candidates.length;
  const { innovations } = filter(stages);
  const measurements = innovations.reduce((sum, { length }) => sum + length, 0);
  const signatures = new Tile(measurements, count + 1);
  const seen = new Tile(1, count + 1);
  const one = new Tile(1, 1, [1]).address(0);
  let [errors, spare] = [new Tile(n, count + 1), new Tile(n, count + 1)];
  let row = 0;
  let happened = count;
  for (const [k, { line, factor }] of stages.entries()) {
    while (happened > 0 && candidates[happened - 1].stage === k) {
      const { state, deviation } = candidates[--happened].jump;
      errors.set(state, happened, deviation);
    }
    errors.skipColumnsBefore(happened);
    withTiles(() => {
      const m = factor.precisions.length;
      const [gradients, gains] = [new Tile(m, n, line.gradients), new Tile(m, n, factor.gains)];
      for (let j = 0; j < m; j++, row++) {
        seen.combine(0, errors, 0, n, gradients.address(j));
        errors.spread(seen, 0, n, gains.address(j), -1);
        signatures.combine(row, seen, 0, 1, one, factor.precisions[j]);
        signatures.set(row, count, innovations[k][j]);
      }
      if (k + 1 < stages.length) [errors, spare] = [spare.setProduct(new Tile(n, n, line.transition), errors), errors];
    });
  }
  return signatures;
}

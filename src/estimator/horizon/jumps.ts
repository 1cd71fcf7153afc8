import { withTiles } from "../../model/simd/heap.ts";
import { Tile } from "../../model/simd/tile.ts";
import type { Jump } from "./problem.ts";
import { filter, type LinearStage } from "./smoother.ts";
import { bestSubsets } from "./subset.ts";

const SPILL_STAGES = 2;
const SPILL_RARITY = 1;
const COINCIDENT_STAGES = 4;
const COINCIDENCE = 40;

export interface FoundJump extends Jump {
  stage: number;
}

export interface Explanation {
  jumps: FoundJump[];
  /** One jump more than there was room for would explain it better. */
  wantsMore: boolean;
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
  room: number,
): Explanation {
  // Newest first, so that the candidates that have not yet happened are the leading columns.
  const candidates = allowed.flatMap((jumps, stage) => jumps.map((jump) => ({ stage, ...jump }))).reverse();
  const count = candidates.length;
  return withTiles(() => {
    // The last column holds the innovations themselves.
    const signatures = signaturesOf(stages, candidates);
    const { rows } = signatures;
    const [column, overlaps] = [new Tile(1, rows), new Tile(1, count + 1)];
    const known = new Map<number, Float64Array>();
    const overlapsOf = (c: number): Float64Array => {
      if (!known.has(c)) {
        for (let j = 0; j < rows; j++) column.set(0, j, signatures.get(j, c));
        overlaps.combine(0, signatures, 0, rows, column.address(0));
        known.set(c, overlaps.store(new Float64Array(count + 1)));
      }
      return known.get(c) as Float64Array;
    };
    const strengths = new Float64Array(count);
    for (let j = 0; j < rows; j++) for (let c = 0; c < count; c++) strengths[c] += signatures.get(j, c) ** 2;

    const rarity = (c: number, chosen: readonly number[]): number => rarityOf(candidates[c], chosen, candidates);
    const subsets = bestSubsets(
      { strengths, matches: overlapsOf(count), overlaps: overlapsOf, rarity, dispersion },
      room + 1,
    );
    const { chosen, gain } = subsets
      .slice(0, room + 1)
      .reduce((best, subset) => (subset.gain > best.gain ? subset : best));
    return {
      jumps: chosen.map((c, i) => ({ ...candidates[c], rarity: rarity(c, chosen.slice(0, i)) })),
      wantsMore: subsets[room + 1]?.gain > gain,
    };
  });
}

function rarityOf({ state, stage, rarity, solitary }: FoundJump, chosen: readonly number[], all: FoundJump[]): number {
  let [own, coincidence] = [rarity, 0];
  for (const c of chosen) {
    const apart = Math.abs(all[c].stage - stage);
    // A change that takes a while spills into the stages beside it, and is no second event.
    if (all[c].state === state && apart <= SPILL_STAGES) own = Math.min(own, SPILL_RARITY);
    if (!all[c].solitary !== !solitary && apart <= COINCIDENT_STAGES) coincidence = COINCIDENCE;
  }
  return own + coincidence;
}

/** A row for each measurement. In each column, the innovations that a jump of one deviation would cause. */
function signaturesOf(stages: readonly LinearStage[], candidates: FoundJump[]): Tile {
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
    for (; happened > 0 && candidates[happened - 1].stage === k; happened--)
      errors.set(candidates[happened - 1].state, happened - 1, candidates[happened - 1].deviation);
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

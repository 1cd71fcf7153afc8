/** Candidate causes, each with a signature of unit prior size, against the innovations that they might explain. */
export interface Evidence {
  /** Each signature's square, and its product with the innovations. */
  strengths: Float64Array;
  matches: Float64Array;
  /** The products of one signature with all of them. */
  overlaps(candidate: number): Float64Array;
  /** What a candidate has to overcome, given those already chosen. */
  rarity(candidate: number, chosen: readonly number[]): number;
  dispersion: number;
}

export interface Subset {
  chosen: number[];
  /** Its log-probability over that of no cause at all. */
  gain: number;
}

/** The strongest single candidate is often only a blend of two real ones, so the search starts from several. */
const STARTS = 16;

/** The most probable subset of each size up to `most`, as far as greedy searches find it. */
export function bestSubsets(evidence: Evidence, most: number): Subset[] {
  const alone = Array.from(evidence.strengths, (_, c) => ({ c, gain: gainOf(evidence, evidence, c, []) }));
  const starts = alone.filter(({ gain }) => gain > 0).sort((a, b) => b.gain - a.gain);
  const best: Subset[] = [{ chosen: [], gain: 0 }];
  for (const { c } of starts.slice(0, STARTS)) {
    for (const subset of growFrom(evidence, c, most)) {
      const size = subset.chosen.length;
      if (!best[size] || subset.gain > best[size].gain) best[size] = subset;
    }
  }
  return best;
}

type Left = Pick<Evidence, "strengths" | "matches">;

function gainOf({ dispersion, rarity }: Evidence, { strengths, matches }: Left, c: number, chosen: number[]): number {
  return (matches[c] ** 2 / (1 + strengths[c]) / dispersion - Math.log1p(strengths[c])) / 2 - rarity(c, chosen);
}

function* growFrom(evidence: Evidence, first: number, most: number): Generator<Subset> {
  const left = { strengths: evidence.strengths.slice(), matches: evidence.matches.slice() };
  const { strengths, matches } = left;
  // The columns of a Cholesky factor: what each chosen candidate has taken from all the others.
  const taken: Float64Array[] = [];
  let subset: Subset = { chosen: [], gain: 0 };
  for (let next = first; next >= 0; ) {
    subset = { chosen: [...subset.chosen, next], gain: subset.gain + gainOf(evidence, left, next, subset.chosen) };
    yield subset;
    if (subset.chosen.length === most) return;

    const size = Math.sqrt(1 + strengths[next]);
    const column = evidence.overlaps(next).slice();
    const match = matches[next] / size;
    for (let c = 0; c < strengths.length; c++) {
      for (const earlier of taken) column[c] -= earlier[c] * earlier[next];
      column[c] /= size;
      strengths[c] -= column[c] ** 2;
      matches[c] -= column[c] * match;
    }
    taken.push(column);

    let largest = 0;
    next = -1;
    for (let c = 0; c < strengths.length; c++) {
      const gain = subset.chosen.includes(c) ? 0 : gainOf(evidence, left, c, subset.chosen);
      if (gain > largest) [next, largest] = [c, gain];
    }
  }
}

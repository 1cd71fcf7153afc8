import { EigenvalueDecomposition } from "ml-matrix";
import { IDENTIFIABLE_WITHIN, type Uncertainty } from "./uncertainty.ts";

/** Unknowns that trade against each other. */
export interface Combination {
  members: number[];
  /** The product of their powers that the data fixes best, if it fixes one, with its relative 95 % half-width. */
  product?: { exponents: number[]; within: number };
}

/** The correlation that ties two loose unknowns together, and the one that ties a loose one to any other. */
const [BOTH_LOOSE, ONE_LOOSE] = [0.7, 0.95];

export function inseparableIn({ intervals, correlations, relativeCovariance, coverage }: Uncertainty): Combination[] {
  const all = [...intervals.keys()];
  const loose = intervals.map(({ standardError, size }) => coverage * standardError >= IDENTIFIABLE_WITHIN * size);
  const tied = (i: number, j: number): boolean =>
    (loose[i] || loose[j]) && Math.abs(correlations[i][j]) > (loose[i] && loose[j] ? BOTH_LOOSE : ONE_LOOSE);

  const groups: number[][] = [];
  for (const first of all) {
    if (groups.some((group) => group.includes(first))) continue;
    const group = new Set([first]);
    for (const member of group) for (const other of all) if (tied(member, other)) group.add(other);
    if (group.size > 1) groups.push([...group].sort((a, b) => a - b));
  }
  return groups.map((members) => {
    const own = new EigenvalueDecomposition(relativeCovariance.selection(members, members), { assumeSymmetric: true });
    const variance = Math.min(...own.realEigenvalues);
    const direction = own.eigenvectorMatrix.getColumn(own.realEigenvalues.indexOf(variance));
    const largest = direction.reduce((a, b) => (Math.abs(b) > 1.001 * Math.abs(a) ? b : a));
    const within = (coverage * Math.sqrt(Math.max(variance, 0))) / Math.abs(largest);
    const exponents = direction.map((part) => part / largest);
    return { members, product: within < IDENTIFIABLE_WITHIN ? { exponents, within } : undefined };
  });
}

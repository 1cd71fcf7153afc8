/** A running contest between models. Plain data. */
export interface Contest {
  /** By model: the log-likelihood of the recent readings, as it predicted them, less that of the first model. */
  evidence: Record<string, number>;
  selected: string | null;
  challenger: { name: string; since: number } | null;
}

export interface Rules {
  /** The time over which evidence fades, and for which a challenger must stay ahead. */
  memory: number;
  dwell: number;
}

/** In units of log-likelihood. One step cannot decide, as a single outlier could. */
const MOST_IN_A_STEP = 3;
const MARGIN = 3;
const FURTHEST_BEHIND = 12;
/** What each tracked parameter costs. Of two models that predict equally well, the simpler one wins. */
const PRICE_OF_A_PARAMETER = 5;

export interface Entrant {
  name: string;
  parameters: number;
  /** The log-likelihood of the newest readings less the first model's, where there were any to compare. */
  advantage?: number;
}

export const newContest = (): Contest => ({ evidence: {}, selected: null, challenger: null });

/** Takes one step's results. Gives each model's standing, which is zero for the best. */
export function judge(
  contest: Contest,
  entrants: Entrant[],
  from: number,
  to: number,
  rules: Rules,
): Record<string, number> {
  const fading = Math.exp((from - to) / rules.memory);
  const scores = entrants.map(({ name, parameters, advantage = 0 }) => {
    const gain = Math.max(-MOST_IN_A_STEP, Math.min(MOST_IN_A_STEP, advantage));
    contest.evidence[name] = fading * (contest.evidence[name] ?? 0) + gain;
    return contest.evidence[name] - PRICE_OF_A_PARAMETER * parameters;
  });
  const best = Math.max(...scores);
  // So that a model is not held back for long by how it did before the plant changed.
  for (const [i, { name }] of entrants.entries())
    contest.evidence[name] += Math.max(0, best - scores[i] - FURTHEST_BEHIND);
  const standing = Object.fromEntries(entrants.map(({ name }, i) => [name, scores[i] - best]));

  const leader = entrants[scores.indexOf(best)].name;
  const lead = contest.selected === null ? -(scores.toSorted((a, b) => b - a)[1] - best) : -standing[contest.selected];
  if (!(lead > MARGIN)) contest.challenger = null;
  else if (contest.challenger?.name !== leader) contest.challenger = { name: leader, since: to };
  else if (to - contest.challenger.since >= rules.dwell) Object.assign(contest, { selected: leader, challenger: null });
  return standing;
}

import { MAX_DAYS } from "../../plant/schedule.ts";
import {
  appraise,
  bestOf,
  byMerit,
  type Candidate,
  type Effort,
  firstGuesses,
  improve,
  ROUGH_TOLERANCE,
  withLength,
} from "./dose-search.ts";
import type { Task } from "./dosing-problem.ts";

const GLANCE: Effort = { iterations: 12, tolerance: ROUGH_TOLERANCE };
const STUDY: Effort = { iterations: 25, tolerance: ROUGH_TOLERANCE };
const POLISH: Effort = { iterations: 20 };
const ANY: Effort = { iterations: 30, tolerance: ROUGH_TOLERANCE, anyWillDo: true };

/** How many of the shapes get more than a glance. */
const FINALISTS = 2;
/** A missed deadline is put off to each of these days in turn, for as long as that helps. */
const LATER = [30, 60, 130, MAX_DAYS];
const HELPS = 0.98;
/** Doses are given to a tenth of a mg/l. */
const PER_GRAM = 10;

const works = ({ violation }: Candidate): boolean => violation === 0;

/**
 * The cheapest doses that have the sludge ready by the deadline, within the limits. Failing that, those of the earliest
 * day that can be met. Failing that too, the doses that come nearest, which do not work.
 */
export function bestSchedule(task: Task, deadline: number, known: number[][] = []): Candidate {
  const onTime = cheapest(task, deadline, known);
  if (works(onTime)) return finished(task, onTime);
  const late = roughlyEarliest(task, onTime, deadline);
  if (!works(late)) return late;
  const cheapened = (met: Candidate): Candidate =>
    bestOf([met, cheapest(task, Math.max(met.doses.length, deadline), [met.doses])]);
  // The cheapest schedule of its length is a better start for a shorter one than any that merely works.
  const cheap = cheapened(late);
  const soonest = shortened(task, cheap, deadline);
  return finished(task, soonest === cheap ? cheap : cheapened(soonest));
}

function shortened(task: Task, from: Candidate, deadline: number): Candidate {
  let met = from;
  for (let stride = 1; stride >= 1 && met.doses.length > deadline; ) {
    const shorter = anyWithin(task, Math.max(met.doses.length - stride, deadline), [met]);
    if (works(shorter)) [met, stride] = [shorter, 2 * stride];
    else stride = Number(stride > 1);
  }
  return met;
}

function cheapest(task: Task, deadline: number, known: number[][]): Candidate {
  const given = known.map((doses) => appraise(task, doses.slice(0, deadline), ROUGH_TOLERANCE)).sort(byMerit);
  const finalists = [...firstGuesses(task, deadline), ...given.slice(0, 1)]
    .map((guess) => bestOf([guess, improve(task, guess.doses, GLANCE)]))
    .sort(byMerit)
    .slice(0, FINALISTS)
    .map((each) => bestOf([each, improve(task, works(each) ? each.doses : withLength(each.doses, deadline), STUDY)]));
  const best = bestOf(finalists);
  return works(best) ? bestLength(task, best, deadline) : best;
}

/** More days cost doses of their own, and fewer need heavier ones. */
function bestLength(task: Task, start: Candidate, deadline: number): Candidate {
  let best = start;
  const tried = new Set([best.doses.length]);
  for (let stride = Math.ceil(best.doses.length / 10); stride >= 1; ) {
    const before = best;
    for (const length of [Math.min(best.doses.length + stride, deadline), best.doses.length - stride]) {
      if (best !== before || length < 1 || tried.has(length)) continue;
      tried.add(length);
      best = bestOf([best, improve(task, withLength(best.doses, length), GLANCE)]);
    }
    if (best === before) stride = Math.floor(stride / 2);
  }
  return best;
}

function anyWithin(task: Task, days: number, from: Candidate[]): Candidate {
  function* starts(): Generator<number[]> {
    // When time is short the last dose is often the largest, as the biomass that it grows comes too late to do harm.
    yield withLength(from[0].doses, days).with(-1, task.bounds.dose);
    for (const { doses } of from) yield withLength(doses, days);
    for (const { doses } of firstGuesses(task, days).slice(0, FINALISTS)) yield withLength(doses, days);
  }
  const reached: Candidate[] = [];
  for (const doses of starts()) {
    reached.push(improve(task, doses, ANY));
    if (reached.some(works)) break;
  }
  return bestOf(reached);
}

function roughlyEarliest(task: Task, nearest: Candidate, deadline: number): Candidate {
  let [missed, tooSoon] = [nearest, deadline];
  let met: Candidate | undefined;
  for (const days of LATER.filter((later) => later > deadline)) {
    const reached = anyWithin(task, days, [missed]);
    if (works(reached)) met = reached;
    if (met || reached.violation > HELPS * missed.violation) break;
    [missed, tooSoon] = [reached, days];
  }
  while (met && met.doses.length - tooSoon > Math.max(2, tooSoon / 10)) {
    const days = Math.floor((met.doses.length + tooSoon) / 2);
    const reached = anyWithin(task, days, [met, missed]);
    if (works(reached)) met = reached;
    else [missed, tooSoon] = [reached, days];
  }
  return met ?? missed;
}

/** With the solver at its finest, and rounded if that breaks nothing. */
function finished(task: Task, rough: Candidate): Candidate {
  const studied = bestOf([rough, improve(task, rough.doses, STUDY)]);
  const best = bestOf([appraise(task, studied.doses), improve(task, studied.doses, POLISH)]);
  const round = (dose: number): number => Math.min(Math.round(dose * PER_GRAM) / PER_GRAM, task.bounds.dose);
  const rounded = appraise(task, best.doses.map(round));
  return works(rounded) ? rounded : best;
}

import { type Descent, descend } from "../../estimator/constrained/sequential-quadratic.ts";
import { readyAt } from "./acclimatising-model.ts";
import { costOf, DosingProblem, MARGIN, type Task, violationOf } from "./dosing-problem.ts";
import { isReady } from "./outcome.ts";

/** A schedule, cut off on the day that it has the sludge ready. */
export interface Candidate {
  doses: number[];
  cost: number;
  /** Zero if the sludge is ready and every limit is kept. */
  violation: number;
}

export interface Effort {
  iterations: number;
  /** Stop at the first schedule that will do, whatever it costs. */
  anyWillDo?: boolean;
  /** The solver's, if not its finest. */
  tolerance?: number;
}

export const ROUGH_TOLERANCE = 1e-3;

/** A limit is broken only if keeping its last 1 % would cost this many per cent more. */
const PENALTIES = { weighing: 20, insisting: 500 };
/** Insisting is given up when this share of the violation is left after so many more steps. */
const STALLED = { share: 0.85, after: 6 };

/**
 * The problem has many local optima, so the search starts from each of these shapes, by day and by the share of the
 * time that has passed: steady, two rhythms of pulses, heavy then light, and light then heavy.
 */
const SHAPES: ((day: number, passed: number) => number)[] = [
  () => 1,
  (day) => (day % 2 === 0 ? 1 : 0.1),
  (day) => (day % 4 === 0 ? 1 : 1 / 12),
  (_, passed) => (passed < 0.5 ? 1 : 0.15),
  (_, passed) => (passed < 0.3 ? 0.15 : 1),
];
/** Shares of the largest dose. */
const HEIGHTS = Array.from({ length: 14 }, (_, i) => 0.75 ** i);

export const byMerit = (a: Candidate, b: Candidate): number => a.violation - b.violation || a.cost - b.cost;

export const bestOf = (candidates: Candidate[]): Candidate => candidates.toSorted(byMerit)[0];

export function appraise(task: Task, doses: number[], tolerance?: number): Candidate {
  const days = task.plant.run(doses, { tolerance });
  const goal = readyAt(task.plant.model);
  const upTo = (length: number): Candidate => ({
    doses: doses.slice(0, length),
    cost: costOf(task, doses.slice(0, length), days[length - 1]).value,
    violation: violationOf(task, days.slice(0, length)),
  });
  const ready = days.findIndex((day) => isReady(day, goal)) + 1;
  // Ready by a hair is not enough, so the day after is a candidate too.
  return ready === 0 ? upTo(doses.length) : bestOf([upTo(ready), upTo(Math.min(ready + 1, doses.length))]);
}

/** Each shape at its best height, the most promising first. */
export function firstGuesses(task: Task, days: number): Candidate[] {
  const guesses = SHAPES.map((shape) =>
    bestOf(
      HEIGHTS.map((height) => {
        const doses = Array.from({ length: days }, (_, day) => task.bounds.dose * height * shape(day, day / days));
        return appraise(task, doses, ROUGH_TOLERANCE);
      }),
    ),
  );
  return guesses.sort(byMerit);
}

/** The nearest optimum among schedules of the same length. */
export function improve(task: Task, doses: number[], { iterations, anyWillDo, tolerance }: Effort): Candidate {
  const problem = new DosingProblem(task, doses, tolerance);
  const weighed = anyWillDo ? undefined : descend(problem, problem.start, { iterations, penalty: PENALTIES.weighing });
  const violations: number[] = [];
  const suffices = ({ violation }: Descent): boolean =>
    violation < MARGIN / 4 || violation > STALLED.share * violations[violations.push(violation) - 1 - STALLED.after];
  const { point } =
    weighed && suffices(weighed)
      ? weighed
      : descend(problem, weighed?.point ?? problem.start, { iterations, penalty: PENALTIES.insisting, suffices });
  return appraise(task, problem.doses(point), tolerance);
}

/** Days are added or dropped in the middle, as a schedule's opening and its ending have shapes of their own. */
export function withLength(doses: number[], length: number): number[] {
  const head = Math.ceil(Math.min(doses.length, length) / 2);
  const tail = Math.min(doses.length, length) - head;
  const added = Array.from({ length: length - head - tail }, (_, i) => doses[Math.max(head - 2 + (i % 2), 0)]);
  return [...doses.slice(0, head), ...added, ...doses.slice(doses.length - tail)];
}

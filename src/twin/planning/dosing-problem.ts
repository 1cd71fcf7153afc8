import type { Linear } from "../../estimator/constrained/quadratic-programme.ts";
import type { ConstrainedProblem, Expansion } from "../../estimator/constrained/sequential-quadratic.ts";
import { addScaled } from "../../estimator/dense.ts";
import { sum } from "../../estimator/fit/statistics.ts";
import { constantIn, plateausOf, readyAt } from "./acclimatising-model.ts";
import type { Day, DosedPlant } from "./dosed-plant.ts";
import { TOTALS } from "./ledger.ts";

/** In g/m3. `biomass` is the least that must be left after any day, and the others are the most. */
export interface Bounds {
  dose: number;
  effluentCOD?: number;
  discharged?: number;
  excessSludge?: number;
  biomass?: number;
}

/** What a gram of each counts for in what is minimised. */
export type Weights = Record<"surfactant" | (typeof TOTALS)[number], number>;

export interface Task {
  plant: DosedPlant;
  bounds: Bounds;
  weights: Weights;
}

/** A plan stays this share inside each limit, which leaves room for rounding its doses and for the solver's error. */
export const MARGIN = 0.004;
/** In a longer plan, neighbouring days share one dose. */
const MOST_UNKNOWNS = 45;
/** Too small to matter beside the solver's error, it keeps the logarithms finite. */
const BLUR = 1e-4;

/** The doses of a plan of a given length as unknowns, in units of `scale`, near the mean dose of `first`. */
export class DosingProblem implements ConstrainedProblem {
  readonly bounds: [number, number];
  readonly start: Float64Array;
  private readonly task: Task;
  private readonly unknowns: number[];
  private readonly tolerance: number | undefined;
  private readonly scale: number;
  private readonly usualCost: number;

  constructor(task: Task, first: number[], tolerance?: number) {
    const count = Math.min(first.length, MOST_UNKNOWNS);
    this.task = task;
    this.tolerance = tolerance;
    this.unknowns = first.map((_, day) => Math.floor((day * count) / first.length));
    this.scale = Math.max(sum(first) / first.length, 1e-3 * task.bounds.dose);
    this.bounds = [0, task.bounds.dose / this.scale];
    this.start = Float64Array.from({ length: count }, (_, k) => {
      const own = first.filter((_, day) => this.unknowns[day] === k);
      return Math.min(sum(own) / own.length, task.bounds.dose) / this.scale;
    });
    this.usualCost = this.scale * first.length * sum(Object.values(task.weights));
  }

  doses(point: Float64Array): number[] {
    return this.unknowns.map((k) => this.scale * point[k]);
  }

  expand(point: Float64Array): Expansion {
    const { task, unknowns, tolerance, scale, usualCost } = this;
    const doses = this.doses(point);
    const days = task.plant.run(doses, { unknowns, tolerance });
    const cost = costOf(task, doses, days[days.length - 1]);
    for (const k of unknowns) cost.gradient[k] += task.weights.surfactant;
    const scaled = ({ value, gradient }: Linear): Linear => ({ value, gradient: gradient.map((g) => g * scale) });
    return {
      objective: scaled(through(cost, cost.value / usualCost, 1 / usualCost)),
      constraints: constraintsOf(task, days).map((each) => scaled({ ...each, value: each.value + MARGIN })),
    };
  }
}

/** The gradient is that of the totals alone. */
export function costOf({ weights }: Task, doses: number[], end: Day): Linear {
  const cost = { value: weights.surfactant * sum(doses), gradient: new Float64Array(end.oxygen.gradient.length) };
  for (const total of TOTALS) {
    cost.value += weights[total] * end[total].value;
    addScaled(cost.gradient, 0, weights[total], end[total].gradient, 0, cost.gradient.length);
  }
  return cost;
}

/** A schedule that keeps a quarter of the margin counts as keeping its limits. */
export const violationOf = (task: Task, days: Day[]): number =>
  sum(constraintsOf(task, days).map(({ value }) => Math.max(value + MARGIN / 4, 0)));

const constraintsOf = ({ plant, bounds }: Task, days: Day[]): Linear[] => [
  ...shortfalls(plant, days[days.length - 1]),
  ...excesses(bounds, days),
];

/** A function of `inner` that has this value and this slope. */
const through = (inner: Linear, value: number, slope: number): Linear => ({
  value,
  gradient: inner.gradient.map((g) => g * slope),
});

/**
 * The share of the exposure to the surfactant that K_S1 and K_I still lack. By eqs. 11 and 13, exposure is the logit of
 * the way that K_S1 has gone, and the logarithm of the way that K_I has left. Unlike them, it never levels off.
 */
function shortfalls({ model }: DosedPlant, end: Day): Linear[] {
  const [plateaus, goals] = [plateausOf(model), readyAt(model)];
  return (["K_S1", "K_I"] as const).flatMap((name) => {
    const way = constantIn(model, `${name}_0`) - plateaus[name];
    const [left, allowed] = [end[name].value, goals[name]].map((K) => Math.max((K - plateaus[name]) / way, 0));
    if (!(allowed < 1)) return [];
    const logistic = Number(name === "K_S1");
    const lack = (share: number): number => Math.log(share + BLUR) - logistic * Math.log(1 - share + BLUR ** 2);
    const slope = 1 / (left + BLUR) + logistic / (1 - left + BLUR ** 2);
    const usual = logistic ? 8 : 2;
    return through(end[name], (lack(left) - lack(allowed)) / usual, slope / way / usual);
  });
}

/** Near a limit, the share by which it is passed. Far above it, that grows only as a logarithm. */
function excesses({ effluentCOD, discharged, excessSludge, biomass }: Bounds, days: Day[]): Linear[] {
  const end = days[days.length - 1];
  const over = (amount: Linear, limit: number | undefined): Linear[] => {
    const blurred = (limit ?? 0) + BLUR;
    const both = Math.max(amount.value, 0) + blurred;
    return limit === undefined ? [] : [through(amount, 2 * Math.log(both / blurred / 2), 2 / both)];
  };
  // Biomass grows and decays exponentially.
  const under = (amount: Linear, limit: number | undefined): Linear[] => {
    const blurred = Math.max(amount.value, 0) + BLUR * (limit ?? 0);
    return limit ? [through(amount, Math.log(limit / blurred), -1 / blurred)] : [];
  };
  return [
    ...over(end.discharged, discharged),
    ...over(end.excessSludge, excessSludge),
    ...days.flatMap((day) => under(day.biomass, biomass)),
    ...days.flatMap((day) => over(day.effluentCOD, effluentCOD)),
  ];
}

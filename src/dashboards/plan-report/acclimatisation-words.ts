import { MAX_DAYS } from "../../plant/schedule.ts";
import { localTime } from "../../plant/time.ts";
import { type AcclimatisationPlan, DOSING_ERROR } from "../../twin/planning/acclimatisation-plan.ts";
import type { Bounds } from "../../twin/planning/dosing-problem.ts";
import { LIMIT_NAMES, type LimitName } from "../../twin/planning/obstacles.ts";
import { figure } from "../report/figure.ts";

export const ASSUMPTIONS = [
  "The sludge is ready when K_S1 and K_I are each within 10 % of their plateau, as in Carvalho et al. (2004).",
  "The doses are the only surfactant that the plant gets, and biomass is what grows on the feed that the model knows.",
  "Each schedule is counted over its own days of feeding. What is discharged is dissolved COD.",
  "Oxygen is ample.",
];

const kg = (grams: number): string => `${figure(grams / 1000, 3)} kg COD/m3`;

const LIMITS: Record<LimitName, (grams: number) => string> = {
  dose: (limit) => `a daily dose of at most ${kg(limit)}`,
  effluentCOD: (limit) => `an effluent COD of at most ${figure(limit, 3)} mg/l`,
  discharged: (limit) => `at most ${kg(limit)} discharged`,
  excessSludge: (limit) => `at most ${kg(limit)} of excess sludge`,
  biomass: (limit) => `a biomass of at least ${figure(limit, 3)} mg/l`,
};

const listed = (names: readonly LimitName[], bounds: Bounds): string =>
  names.flatMap((name) => (bounds[name] === undefined ? [] : LIMITS[name](bounds[name]))).join("; ");

export function summaryOf(plan: AcclimatisationPlan): string[] {
  const { verdict, outcome, baselines, settings, bounds, start, ready } = plan;
  const { days, doses, surfactant, discharged } = outcome;
  const now = outcome.course[0];
  const way = `K_S1 is ${figure(now.K_S1.value, 3)} mg/l and must be at most ${figure(ready.K_S1, 3)}; K_I is ${figure(now.K_I.value, 3)} mg/l and must be at least ${figure(ready.K_I, 3)}.`;
  if (days === 0) return ["The sludge is ready already.", way];

  const paper = baselines.find(({ name }) => name === "procedure-7")?.surfactant ?? 0;
  const against = `${figure(Math.abs(100 * (1 - surfactant / paper)), 2)} % ${surfactant > paper ? "more" : "less"} than procedure 7`;
  const uses = `It uses ${kg(surfactant)} of surfactant, ${against}, and discharges ${kg(discharged)}.`;
  const goal = settings.minimise === "cost" ? "costs least" : "uses the least surfactant";
  const answer = {
    "on time": [
      `The schedule that ${goal} has the sludge ready on day ${days}, for a deadline of day ${settings.deadline}.`,
      uses,
    ],
    late: [`This schedule has the sludge ready on day ${days}.`, uses],
    given: [
      days
        ? `This schedule has the sludge ready on day ${days}.`
        : `The sludge is not ready when this schedule ends, on day ${doses.length}.`,
      uses,
    ],
    impossible: [],
  }[verdict];
  const first =
    start.time === undefined ? [] : [`Day 1 starts at ${localTime(start.time, start.model.plant.timezone)}.`];
  return [...answer, ...first, way, `Limits: ${listed(LIMIT_NAMES, bounds)}.`];
}

export function cautionsOf(plan: AcclimatisationPlan): string[] {
  const { verdict, broken, bounds, start, outcome } = plan;
  const usual = verdict === "given" ? 0 : outcome.course[0].biomass.value;
  const vague = start.fit?.constants.filter(({ identifiable }) => !identifiable).map(({ name }) => name) ?? [];
  return [
    ...(verdict === "late" || verdict === "impossible" ? whyNot(plan) : []),
    ...(verdict === "given" && broken.length > 0 ? [`It breaks these limits: ${listed(broken, bounds)}.`] : []),
    ...(outcome.days ? ifOff(plan) : []),
    ...(outcome.biomass < usual / 2
      ? [
          `On this feed alone the biomass falls from ${figure(usual, 3)} to ${figure(outcome.biomass, 3)} mg/l. If the plant needs more, raise the limit on biomass.`,
        ]
      : []),
    ...start.notes,
    ...(vague.length > 0
      ? [
          `The history does not settle ${vague.join(", ")}, so the plant file's values weigh in. Plan again as it grows.`,
        ]
      : []),
  ];
}

function whyNot({ verdict, settings, outcome, fewestDays, reached, broken, bounds }: AcclimatisationPlan): string[] {
  const tight = verdict === "impossible" && broken.length > 0 ? broken : reached;
  const kinetics = Number.isFinite(fewestDays)
    ? `Even with S1 and S2 always in excess, the kinetics need ${figure(fewestDays, 3)} days.`
    : "With these constants K_S1 or K_I does not move at all.";
  return [
    `No schedule can meet the deadline of day ${settings.deadline}. ${
      verdict === "late"
        ? `The earliest day that can be met is day ${outcome.days}.`
        : `None was found for any day up to day ${MAX_DAYS} either.`
    }`,
    tight.length > 0 && fewestDays <= MAX_DAYS
      ? `${kinetics} These limits stand in the way: ${listed(tight, bounds)}.`
      : kinetics,
  ];
}

/** Only where an error in the doses would miss the deadline. */
function ifOff({ ifOff: days, settings, outcome }: AcclimatisationPlan): string[] {
  const latest = Math.max(settings.deadline, outcome.days ?? 0);
  return Object.entries(days ?? {}).flatMap(([way, day]) =>
    day !== null && day <= latest
      ? []
      : `With every dose ${100 * DOSING_ERROR} % too ${way === "short" ? "small" : "large"}, the sludge ${
          day === null
            ? "is not ready even in twice the time. Raise the limit on biomass for a safer plan"
            : `is ready only on day ${day}`
        }.`,
  );
}

import { DAY } from "../../plant/time.ts";
import type { AcclimatisationPlan } from "../../twin/planning/acclimatisation-plan.ts";
import { AFFINITIES } from "../../twin/planning/episodes.ts";
import type { HistoryFit } from "../../twin/planning/history-fit.ts";
import type { Outcome } from "../../twin/planning/outcome.ts";
import type { Curve, Plot } from "../report/plot.ts";

const HEIGHT = 200;

export function acclimatisationPlots(plan: AcclimatisationPlan): Plot[] {
  const { outcome, baselines, ready, bounds, verdict, start } = plan;
  const own = outcome.doses.length > 0 ? [{ ...outcome, name: verdict === "given" ? "given" : "plan" }] : [];
  const compared = [...own, ...baselines.filter(({ name }) => name === "procedure-7")];
  const length = Math.max(...compared.map(({ doses }) => doses.length));
  const ends = Array.from({ length: length + 1 }, (_, day) => day);
  const curves = (days: number[], value: (each: Outcome, day: number) => number): Curve[] =>
    compared.map((each, style) => ({
      label: each.name,
      values: Float64Array.from(days, (day) => value(each, day)),
      style,
    }));
  const level = (label: string, value: number | undefined, count: number): Curve[] =>
    value === undefined ? [] : [{ label, values: new Float64Array(count).fill(value), style: 2 }];
  const daily = (title: string, days: number[], lines: Curve[]): Plot => ({
    title,
    unit: "mg COD/l",
    times: days.map((day) => day * DAY),
    curves: lines,
    height: HEIGHT,
  });

  // Each day at its start and at its end, which draws steps.
  const twice = ends.slice(0, -1).flatMap((day) => [day, day]);
  const steps = twice.map((day, i) => day + (i % 2));
  const ownDays = ends.slice(1, outcome.doses.length + 1);
  const alone = (title: string, entry: "biomass" | "effluentCOD"): Plot =>
    daily(title, ownDays, [
      { label: own[0].name, values: Float64Array.from(ownDays, (day) => outcome.course[day][entry].value), style: 0 },
      ...level("limit", bounds[entry], ownDays.length),
    ]);
  return [
    {
      ...daily(
        "Daily dose",
        steps,
        curves(twice, ({ doses }, day) => (doses[day] ?? 0) / 1000),
      ),
      unit: "kg COD/m3",
    },
    ...AFFINITIES.map((name) =>
      daily(name, ends, [
        ...curves(ends, ({ course }, day) => course[Math.min(day, course.length - 1)][name].value),
        ...level("ready", ready[name], ends.length),
      ]),
    ),
    ...(ownDays.length > 1 ? [alone("Effluent COD", "effluentCOD"), alone("Biomass", "biomass")] : []),
    ...(start.fit ? historyPlots(start.fit) : []),
  ];
}

function historyPlots({ episode, fitted }: HistoryFit): Plot[] {
  return AFFINITIES.map((name) => ({
    title: `${name} in the twin's history`,
    unit: "mg COD/l",
    times: episode.map(({ time }) => time - episode[0].time),
    curves: [
      { label: "tracked", values: Float64Array.from(episode, (day) => day[name].value), style: "dots" },
      { label: "fitted", values: fitted[name], style: 0 },
    ],
    height: HEIGHT,
  }));
}

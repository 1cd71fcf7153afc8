import { isoTime } from "../../plant/time.ts";
import type { AcclimatisationPlan } from "../../twin/planning/acclimatisation-plan.ts";
import type { FittedConstant } from "../../twin/planning/history-fit.ts";
import { volumeOf } from "../../twin/planning/ledger.ts";
import type { Outcome } from "../../twin/planning/outcome.ts";
import { figure } from "../report/figure.ts";
import type { Table } from "../report/table.ts";
import { acclimatisationPlots } from "./acclimatisation-plots.ts";
import { ASSUMPTIONS, cautionsOf, summaryOf } from "./acclimatisation-words.ts";
import { FORMAT_VERSION, type Report, rounded } from "./report.ts";

const kg = (grams: number): number => rounded(grams / 1000);

export function acclimatisationReport(plan: AcclimatisationPlan): Report {
  const { start, outcome } = plan;
  const [summary, cautions] = [summaryOf(plan), cautionsOf(plan)];
  const days = dayRows(plan);
  const byDay: Table = {
    title: "Day by day, with the sludge and the effluent in mg/l",
    head: ["day", "dose (kg/m3)", "dose (kg)", "K_S1", "K_I", "biomass", "effluent COD"],
    rows: days.map((row) => row.map((value, j) => (j < 3 ? figure(value) : value.toFixed(1)))),
  };
  return {
    title: `Pre-acclimatisation of ${start.model.plant.name}`,
    summary,
    cautions,
    tables: [
      schedulesTable(plan),
      ...(start.fit ? [constantsTable(start.fit.constants)] : []),
      ...(outcome.doses.length > 0 ? [byDay] : []),
    ],
    plots: acclimatisationPlots(plan),
    assumptions: ASSUMPTIONS,
    rows: [["day", "dose_kg_m3", "dose_kg", "K_S1", "K_I", "biomass", "effluent_COD"], ...days],
    data: dataOf(plan, cautions),
  };
}

function dayRows({ outcome, start }: AcclimatisationPlan): number[][] {
  return outcome.course.slice(1).map(({ K_S1, K_I, biomass, effluentCOD }, i) => {
    const dose = outcome.doses[i];
    const levels = [K_S1, K_I, biomass, effluentCOD].map(({ value }) => rounded(value));
    return [i + 1, kg(dose), kg(dose * volumeOf(start.model.plant)), ...levels];
  });
}

function schedulesTable({ outcome, baselines, verdict, pricing }: AcclimatisationPlan): Table {
  const own = verdict === "impossible" ? [] : [{ name: verdict === "given" ? "given" : "plan", ...outcome }];
  return {
    title: "Schedules: totals in kg COD/m3, the highest effluent COD and the least biomass in mg/l",
    head: [
      "schedule",
      "days fed",
      "ready on day",
      "surfactant",
      "discharged",
      "excess sludge",
      "effluent",
      "biomass",
    ].concat(pricing ? [pricing.currency] : []),
    rows: [...own, ...baselines].map((each) => [
      each.name,
      String(each.doses.length),
      String(each.days ?? "not ready"),
      ...[each.surfactant, each.discharged, each.excessSludge].map((grams) => kg(grams).toFixed(2)),
      ...[each.effluentCOD, each.biomass].map((value) => value.toFixed(0)),
      ...(pricing ? [figure(pricing.of(each))] : []),
    ]),
  };
}

function constantsTable(constants: FittedConstant[]): Table {
  return {
    title: "Constants fitted to the twin's history, with 95 % intervals",
    head: ["constant", "value", "low", "high", "unit", "identifiable"],
    rows: constants.map(({ name, value, low, high, unit, identifiable }) => [
      name,
      figure(value, 3),
      ...[low, high].map((end) => (identifiable ? figure(end, 3) : "")),
      unit,
      identifiable ? "yes" : "no",
    ]),
  };
}

function dataOf(plan: AcclimatisationPlan, cautions: string[]): object {
  const { start, settings, bounds, verdict, outcome, baselines, pricing, broken } = plan;
  const figures = (each: Outcome): object => ({
    surfactant: kg(each.surfactant),
    discharged: kg(each.discharged),
    days: each.days,
    schedule: each.doses.map(kg),
    excessSludge: kg(each.excessSludge),
    effluentCOD: rounded(each.effluentCOD),
    biomass: rounded(each.biomass),
    cost: pricing ? rounded(pricing.of(each)) : null,
  });
  const limit = (value: number | undefined, shown: (value: number) => number): number | null =>
    value === undefined ? null : shown(value);
  return {
    version: FORMAT_VERSION,
    plant: start.model.plant.name,
    ...figures(outcome),
    deadline: settings.deadline,
    feasible: outcome.days !== null && outcome.days <= settings.deadline && (outcome.days === 0 || broken.length === 0),
    earliest: verdict === "late" ? outcome.days : null,
    starts: start.time === undefined ? null : isoTime(start.time),
    currency: pricing?.currency ?? null,
    limits: {
      dose: kg(bounds.dose),
      discharged: limit(bounds.discharged, kg),
      excessSludge: limit(bounds.excessSludge, kg),
      effluentCOD: limit(bounds.effluentCOD, rounded),
      biomass: limit(bounds.biomass, rounded),
    },
    constants: start.fit?.constants ?? null,
    cautions,
    baselines: baselines.map((each) => ({ name: each.name, ...figures(each) })),
  };
}

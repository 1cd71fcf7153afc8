import { DAY } from "../../plant/time.ts";
import { COST_ITEMS, type CostCase, type CostStudy, SCENARIOS } from "../../twin/planning/scenario-costs.ts";
import { figure } from "../report/figure.ts";
import type { Plot } from "../report/plot.ts";
import type { Table } from "../report/table.ts";
import { FORMAT_VERSION, type Report, rounded } from "./report.ts";

const NAMES = SCENARIOS.map(({ name }) => name);

const ASSUMPTIONS = [
  "A and B are designed for pre-acclimatisation, and A and C are operated with it, as in Carvalho et al. (2004).",
  "A design is the smallest tank, from the plant file's own up, that keeps to the consent through a campaign, with blowers for its peak demand. The sensitivities do not change it.",
  "Every campaign starts with the plant's usual biomass, which its usual wastewater keeps up. Pre-acclimatisation changes only K_S1 and K_I.",
  "Running costs are those of the campaigns and of preparing for them. Energy is that of the oxygen for the surfactant.",
  "Oxygen is ample, also at the higher load.",
];

export function costReport(study: CostStudy): Report {
  const { cases, currency, designs } = study;
  const plant = designs[0].model.plant.name;
  const reference = cases[0].scenarios[0].total;
  const relative = (total: number): number | null => (reference > 0 ? rounded((100 * total) / reference) : null);
  const money = (amount: number): string => (reference < 1000 ? figure(amount, 3) : amount.toFixed(0));
  const cautions = cautionsOf(study);
  const overview: Table = {
    title: "Yearly cost, with A in the base case as 100",
    head: ["case", ...NAMES],
    rows: cases.map((each) => [
      labelOf(study, each),
      ...each.scenarios.map(({ total }) => relative(total)?.toFixed(0) ?? ""),
    ]),
  };
  const breakdown = (each: CostCase): Table => ({
    title: `${labelOf(study, each)}, in ${currency} a year`,
    head: ["item", ...NAMES],
    rows: [
      ...COST_ITEMS.map((item) => [item, ...each.scenarios.map(({ costs }) => money(costs[item]))]),
      ["total", ...each.scenarios.map(({ total }) => money(total))],
    ],
  });
  const scenarios = cases.flatMap(({ name, scenarios: own }) => own.map((each) => ({ case: name, ...each })));

  return {
    title: `Cost of pre-acclimatisation at ${plant}`,
    summary: cases.map((each) => {
      const [cheapest] = each.scenarios.toSorted((a, b) => a.total - b.total);
      const how = `designed ${cheapest.designedFor ? "for" : "without"} pre-acclimatisation and operated ${cheapest.operatedWith ? "with" : "without"} it`;
      return `${labelOf(study, each)}: ${cheapest.name} costs least, ${money(cheapest.total)} ${currency} a year, ${how}.`;
    }),
    cautions,
    tables: [overview, designsTable(study), ...cases.map(breakdown)],
    plots: study.settings.campaign > 1 ? cases.slice(0, 2).map((each) => effluentPlot(study, each)) : [],
    assumptions: ASSUMPTIONS,
    rows: [
      ["case", "scenario", ...COST_ITEMS, "total", "relative"],
      ...scenarios.map((each) => [
        each.case,
        each.name,
        ...COST_ITEMS.map((item) => rounded(each.costs[item])),
        rounded(each.total),
        relative(each.total),
      ]),
    ],
    data: {
      version: FORMAT_VERSION,
      plant,
      currency,
      scenarios: scenarios.map(({ name, costs, total, campaign, ...which }) => {
        const { volume, power, plan } = designs[which.designedFor ? 0 : 1];
        return {
          scenario: name,
          ...which,
          total: rounded(total),
          relative: relative(total),
          costs: Object.fromEntries(COST_ITEMS.map((item) => [item, rounded(costs[item])])),
          volume: rounded(volume),
          power: rounded(power),
          effluentCOD: rounded(Math.max(...campaign.effluentCOD)),
          schedule: which.operatedWith ? plan.outcome.doses.map((dose) => rounded(dose / 1000)) : [],
        };
      }),
      cautions,
    },
  };
}

function labelOf({ settings }: CostStudy, { name }: CostCase): string {
  if (name === "base") return "Base case";
  return name === "higher-load"
    ? `${figure(settings.loadFactor)}-fold load`
    : `Product ${figure(100 * settings.discount)} % cheaper`;
}

const DESIGNS = ["A and B", "C and D"];

function designsTable({ designs }: CostStudy): Table {
  return {
    title: "Designs",
    head: ["for", "tank (m3)", "blowers (kW)", "effluent COD (mg/l)", "surfactant to prepare (kg)", "ready on day"],
    rows: designs.map(({ volume, power, effluentCOD, plan: { outcome } }, i) => [
      DESIGNS[i],
      ...[volume, power, effluentCOD, (outcome.surfactant * volume) / 1000].map((value) => figure(value, 3)),
      String(outcome.days ?? "not ready"),
    ]),
  };
}

function cautionsOf(study: CostStudy): string[] {
  const { cases, settings } = study;
  const breaches = cases[0].scenarios.flatMap(({ name, campaign }) => {
    const days = campaign.effluentCOD.filter((COD) => COD > settings.consent).length;
    return days === 0
      ? []
      : `In the base case ${name} passes the consent on ${days} of a campaign's ${settings.campaign} days.`;
  });
  return [...designCautions(study), ...breaches];
}

function designCautions({ designs, settings }: CostStudy): string[] {
  return designs.flatMap(({ effluentCOD, plan: { verdict, outcome, settings: own } }, i) => [
    ...(effluentCOD > settings.consent
      ? [
          `No tank for ${DESIGNS[i]} keeps to the consent of ${figure(settings.consent)} mg/l. The one that comes nearest is priced.`,
        ]
      : []),
    ...(verdict === "late"
      ? [
          `In the tank of ${DESIGNS[i]} no schedule can meet the deadline of day ${own.deadline}. That of day ${outcome.days} is priced.`,
        ]
      : []),
    ...(outcome.days === null
      ? [`In the tank of ${DESIGNS[i]} the given schedule does not have the sludge ready.`]
      : []),
  ]);
}

function effluentPlot(study: CostStudy, each: CostCase): Plot {
  const { campaign, consent } = study.settings;
  return {
    title: `${labelOf(study, each)}: effluent COD in a campaign`,
    unit: "mg COD/l",
    times: Array.from({ length: campaign }, (_, day) => (day + 1) * DAY),
    curves: [
      ...each.scenarios.map(({ name, campaign: { effluentCOD } }, style) => ({
        label: name,
        values: Float64Array.from(effluentCOD),
        style,
      })),
      { label: "consent", values: new Float64Array(campaign).fill(consent), style: 4 },
    ],
    height: 260,
  };
}

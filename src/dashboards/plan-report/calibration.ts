import { localTime, MINUTE } from "../../plant/time.ts";
import { keepsLimits } from "../../twin/planning/best-mixture.ts";
import type { CalibrationPlan } from "../../twin/planning/calibration-plan.ts";
import { baselineOf, type Trial } from "../../twin/planning/calibration-trial.ts";
import { valuesOf } from "../../twin/respirometer/belief.ts";
import { figure } from "../report/figure.ts";
import type { Plot } from "../report/plot.ts";
import { FORMAT_VERSION, type Report, rounded } from "./report.ts";

const ASSUMPTIONS = [
  "The intervals are those of one respirogram alone. The twin's are narrower, as it carries what it learns from each to the next.",
  "Separation is the root mean square by which the best Single Monod curve misses the Double Monod one.",
  "The probe's lag and the start-up have their usual values, and the vessel is at rest before the injection.",
];

const COLUMNS = {
  acetate: "acetate (mg COD/l)",
  ammonium: "ammonium (mg N/l)",
  theta4Within: "θ4 (± %)",
  theta1Within: "θ1 (± %)",
  separation: "separation (mg/l)",
  lowestOxygen: "lowest DO (mg/l)",
  minutes: "lasts (min)",
};
type Figures = Record<keyof typeof COLUMNS, number>;

const figuresOf = (trial: Trial): Figures => ({
  acetate: rounded(trial.acetate),
  ammonium: rounded(trial.ammonium),
  theta4Within: rounded(100 * trial.theta4Within),
  theta1Within: rounded(100 * trial.theta1Within),
  separation: rounded(trial.separation),
  lowestOxygen: rounded(trial.lowestOxygen),
  minutes: rounded(trial.lasts),
});

export function calibrationReport(plan: CalibrationPlan): Report {
  const { plant, bench, planned, present, paper, volume, injected, limits } = plan;
  const trials = Object.entries({ plan: planned, present, paper });
  const rows = trials.map(([name, trial]): [string, ...number[]] => [name, ...Object.values(figuresOf(trial))]);
  // From mg/l in the vessel to g/l in the bottle.
  const bottled = (amount: number): number => rounded((amount * bench.settings.volume) / volume / 1000);
  const solution = { dose: rounded(1e6 * volume), COD: bottled(planned.acetate), ammonium: bottled(planned.ammonium) };
  const { theta1, theta4, transfer } = valuesOf(bench.sludge.mean);
  const sludge = {
    theta1: rounded(theta1),
    theta4: rounded(theta4),
    kLa: rounded(transfer),
    baseline: rounded(baselineOf(bench)),
  };
  const source = injected
    ? `as measured at ${localTime(Date.parse(injected), plant.timezone)}`
    : "as the plant file has it";
  const cautions = cautionsOf(plan);

  return {
    title: `Calibration dose for ${plant.name}`,
    summary: [
      `Inject ${figure(solution.dose, 3)} ml of ${figure(solution.COD, 3)} g COD/l of acetate and ${figure(solution.ammonium, 3)} g N/l of ammonium.`,
      `One respirogram then gives θ4 within ${figure(100 * planned.theta4Within, 2)} %, against ${figure(100 * present.theta4Within, 2)} % now, and the two structures lie ${figure(planned.separation, 2)} mg/l apart, against ${figure(present.separation, 2)}.`,
      `The sludge is ${source}: θ1 ${figure(theta1, 3)} and θ4 ${figure(theta4, 3)} mg/l/min, with a kLa of ${figure(transfer, 3)} 1/min.`,
      `Limits: a cycle of ${figure(bench.cycle)} min, with a tenth to spare; at least ${figure(limits.minOxygen)} mg/l of oxygen.`,
    ],
    cautions,
    tables: [
      {
        title: "Mixtures, as doses in the vessel, with 95 % intervals",
        head: ["mixture", ...Object.values(COLUMNS)],
        rows: rows.map(([name, ...values]) => [name, ...values.map((value) => figure(value, 3))]),
      },
    ],
    plots: [respirogram("The planned mixture", planned, plan), respirogram("The present mixture", present, plan)],
    assumptions: ASSUMPTIONS,
    rows: [["mixture", ...Object.keys(COLUMNS)], ...rows],
    data: {
      version: FORMAT_VERSION,
      plant: plant.name,
      ...figuresOf(planned),
      solution,
      sludge: { ...sludge, injected: injected ?? null },
      cautions,
      baselines: trials.slice(1).map(([name, trial]) => ({ name, ...figuresOf(trial) })),
    },
  };
}

function cautionsOf({ notes, planned, present, bench, limits }: CalibrationPlan): string[] {
  return [
    ...notes,
    ...(limits.theta1Within !== undefined && planned.theta1Within > limits.theta1Within
      ? [`Within these limits no mixture gives θ1 within ${figure(100 * limits.theta1Within)} %.`]
      : []),
    ...(keepsLimits(present, bench, limits.minOxygen) ? [] : ["The present mixture does not keep to these limits."]),
  ];
}

function respirogram(title: string, { minutes, oxygen, singleMonod }: Trial, { limits }: CalibrationPlan): Plot {
  return {
    title,
    unit: "mg O2/l",
    times: minutes.map((minute) => minute * MINUTE),
    curves: [
      { label: "Double Monod", values: Float64Array.from(oxygen), style: 0 },
      { label: "best Single Monod", values: singleMonod, style: 1 },
      { label: "floor", values: new Float64Array(minutes.length).fill(limits.minOxygen), style: 2 },
    ],
    height: 260,
  };
}

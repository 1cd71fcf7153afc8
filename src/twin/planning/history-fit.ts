import type { FitProblem, Prediction, Unknown } from "../../estimator/fit/problem.ts";
import { search } from "../../estimator/fit/search.ts";
import { uncertaintyOf } from "../../estimator/fit/uncertainty.ts";
import { dialState } from "../../model/flowsheet/equations.ts";
import { buildFlowsheet } from "../../model/flowsheet/flowsheet.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { Series } from "../../model/series.ts";
import { programmeFor, typicalOf } from "../../model/simulate.ts";
import { Starter, usualDrive } from "../../model/start.ts";
import { System } from "../../model/system.ts";
import { fromInternal, KINDS } from "../../plant/units.ts";
import { numericalFault } from "../numerical-fault.ts";
import { constantIn, plateausOf } from "./acclimatising-model.ts";
import { DosedPlant } from "./dosed-plant.ts";
import { AFFINITIES, type Sighting } from "./episodes.ts";

const RATES = ["a", "b", "c", "d"] as const;

/**
 * Unlike the model's own parameters, these keep K_S1 positive whatever their values. K_S1 has `fallen` by the first day
 * and has so much `toFall`, and K_I and X_H then have their `first` values.
 */
const UNKNOWNS = [...RATES, "K_S1 plateau", "K_I plateau", "fallen", "toFall", "firstK_I", "firstX_H"] as const;
type Name = (typeof UNKNOWNS)[number];
const REPORTED = 6;

/** Each parameter or starting state of the model, as a sum of unknowns. */
const SUMS: Record<string, Partial<Record<Name, number>>> = {
  ...Object.fromEntries(RATES.map((name) => [name, { [name]: 1 }])),
  K_S1_0: { "K_S1 plateau": 1, toFall: 1, fallen: 1 },
  K_S1_acc_max: { toFall: 1, fallen: 1 },
  K_S1_acc: { fallen: 1 },
  K_I_0: { firstK_I: 1 },
  K_I_acc_max: { "K_I plateau": 1, firstK_I: -1 },
  K_I_acc: {},
  X_H: { firstX_H: 1 },
};

/** Feeds that hardly vary say little of b and d, which then stay near the plant file's. On a logarithmic scale. */
const DOUBT = { near: 0.7, far: 1.5 };
/** The twin's intervals leave out that it lags behind a moving value. */
const LAG_ERROR = 0.02;
const TOLERANCE = 1e-3;

export interface FittedConstant {
  name: string;
  value: number;
  low: number;
  high: number;
  unit: string;
  identifiable: boolean;
}

export interface HistoryFit {
  /** The model's parameters, in internal units. */
  values: Map<string, number>;
  constants: FittedConstant[];
  episode: Sighting[];
  fitted: Record<(typeof AFFINITIES)[number], Float64Array>;
}

/** Fits eqs. 11 to 14 to the twin's daily estimates, under the feeds that the plant really had. */
export function fitHistory(
  model: PlantModel,
  episode: Sighting[],
  inputs: ReadonlyMap<string, Series>,
): HistoryFit | undefined {
  const problem: FitProblem = {
    unknowns: unknownsFor(model, episode[0]),
    traces: AFFINITIES.map((signal) => ({
      signal,
      observed: Float64Array.from(episode, (day) => day[signal].value),
      noise: Float64Array.from(episode, (day) => Math.hypot(day[signal].deviation, LAG_ERROR * day[signal].value)),
    })),
    predict: predictor(model, episode, inputs),
  };
  const solution = search(problem, { starts: 2, seed: 1, loss: "robust" });
  if (!solution) return undefined;

  const { intervals } = uncertaintyOf(problem, solution);
  const constants = UNKNOWNS.slice(0, REPORTED).map((name, j): FittedConstant => {
    const unit = model.process.parameters.get(name)?.unit ?? KINDS.concentration;
    const [value, low, high] = [solution.values[j], intervals[j].low, intervals[j].high].map((each) =>
      fromInternal(each, unit),
    );
    return { name, value, low, high, unit: unit.text, identifiable: intervals[j].verdict === "identifiable" };
  });
  const values = new Map(
    Object.keys(SUMS).flatMap((name): [string, number][] =>
      model.process.parameters.has(name) ? [[name, sumOf(name, solution.values)]] : [],
    ),
  );
  // Eq. 13 needs only the plateau, so K_I may have started lower than the record shows.
  const plateau = solution.values[UNKNOWNS.indexOf("K_I plateau")];
  const lowest = Math.min(sumOf("K_I_0", solution.values), constantIn(model, "K_I_0"), plateau);
  values.set("K_I_0", lowest).set("K_I_acc_max", plateau - lowest);
  const [K_S1, K_I] = solution.predictions.map((prediction) => prediction.values);
  return { values, constants, episode, fitted: { K_S1, K_I } };
}

const sumOf = (name: string, values: readonly number[]): number =>
  UNKNOWNS.reduce((sum, unknown, j) => sum + (SUMS[name][unknown] ?? 0) * values[j], 0);

function unknownsFor(model: PlantModel, { K_S1, K_I }: Sighting): Unknown[] {
  const plateaus = plateausOf(model);
  const around = (start: number, prior?: number): Unknown => ({
    start,
    bounds: [start / 1000, start * 1000],
    typical: start,
    prior,
  });
  const rate = (name: string): number => constantIn(model, name) || (model.process.parameters.get(name)?.value ?? 1);
  const least = constantIn(model, "f_S1_acc") * K_S1.value;
  return [
    ...RATES.map((name) => around(rate(name), name === "b" || name === "d" ? DOUBT.near : DOUBT.far)),
    ...AFFINITIES.map((name) => around(plateaus[name], DOUBT.far)),
    around(Math.max(constantIn(model, "K_S1_0") - K_S1.value, least, 0.03 * K_S1.value), DOUBT.far),
    around(Math.max(K_S1.value - plateaus.K_S1, 0.1 * K_S1.value)),
    around(K_I.value),
    around(new DosedPlant(model).opening().biomass.value || 1, DOUBT.near),
  ];
}

function predictor(model: PlantModel, episode: Sighting[], inputs: ReadonlyMap<string, Series>): FitProblem["predict"] {
  const flowsheet = buildFlowsheet(model, { isFree: ({ name }) => Object.hasOwn(SUMS, name) });
  const outputs = AFFINITIES.map((name) => flowsheet.signals.get(`mixed.${name}`).term);
  const system = new System(flowsheet, outputs, TOLERANCE);
  const programme = programmeFor(flowsheet, inputs, episode[0].time);
  const days = episode.map(({ time }, i) =>
    i === 0
      ? [system.timetable.opening(programme, time)]
      : system.timetable.segments(programme, episode[i - 1].time, time),
  );
  const starter = new Starter(system);
  const usual = system.from(starter.dials());
  starter.start(
    usual,
    usualDrive(system, (name) => typicalOf(model, name) ?? programme.series(name).values[0]),
  );

  return (values, withGradients) => {
    const columns = withGradients ? values.length : 0;
    const seeds = new Float64Array(usual.x.length * columns);
    const trajectory = system.from(usual.x, withGradients ? { columns, values: seeds } : undefined);
    for (const [slot, { name, component = name, dial }] of system.states.entries()) {
      if (!Object.hasOwn(SUMS, component)) continue;
      const value = sumOf(component, values);
      trajectory.x[slot] = dial ? dialState(dial, value) : value;
      for (let j = 0; j < columns; j++)
        seeds[slot * columns + j] = (SUMS[component][UNKNOWNS[j]] ?? 0) / (dial?.logarithmic ? value : 1);
    }
    const predictions = AFFINITIES.map(
      (): Prediction => ({ values: new Float64Array(days.length), gradients: new Float64Array(days.length * columns) }),
    );
    const fault = numericalFault(() => {
      for (const [i, segments] of days.entries()) {
        for (const segment of segments) system.advance(trajectory, segment);
        const seen = system.observe(trajectory, segments[segments.length - 1].after);
        for (const [row, { values: into, gradients }] of predictions.entries()) {
          into[i] = seen.values[row];
          gradients.set(seen.gradients.subarray(row * columns, (row + 1) * columns), i * columns);
        }
      }
    });
    return fault ? undefined : predictions;
  };
}

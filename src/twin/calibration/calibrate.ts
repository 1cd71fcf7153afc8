import { compare, onCommonWeights } from "../../estimator/fit/comparison.ts";
import { search } from "../../estimator/fit/search.ts";
import { buildFlowsheet } from "../../model/flowsheet/flowsheet.ts";
import { inputSensors } from "../../model/simulate.ts";
import { InputError } from "../../plant/input-error.ts";
import type { Sensor } from "../../plant/sensor.ts";
import { DAY } from "../../plant/time.ts";
import { withChanges } from "./changes.ts";
import { type Experiment, refuse } from "./experiment.ts";
import { plantProblem } from "./plant-problem.ts";
import { fittedSensors, readingsIn } from "./readings.ts";
import { type Calibration, type FitResult, modelResult } from "./result.ts";
import { checkRunNames, rivalModel } from "./run-model.ts";
import type { Run } from "./runs.ts";

/** The sensors that are fitted, and those that drive any of the models. */
export function sensorsNeeded(experiment: Experiment): Sensor[] {
  const driving = experiment.rivals.flatMap((rival) => {
    const { sensors, tanks } = rival.plant;
    // A model with switching functions takes them from the oxygen record, which its equations do not name.
    const oxygen = tanks.map(({ aeration }) => String(aeration?.oxygen));
    return [...inputSensors(buildFlowsheet(rivalModel(rival))), ...oxygen].flatMap((name) => sensors.get(name) ?? []);
  });
  return [...new Map([...fittedSensors(experiment), ...driving].map((sensor) => [sensor.name, sensor])).values()];
}

/** Fits every model to the runs, together or one at a time, and ranks them. */
export function calibrate(experiment: Experiment, runs: Run[], progress: (line: string) => void): Calibration {
  const { name, rivals, starts, seed, loss, prior, separately, changes } = experiment;
  const models = rivals.map(rivalModel);
  for (const { settings } of runs) checkRunNames(settings, models);
  const sensors = fittedSensors(experiment);
  const readings = runs.map((run) => readingsIn(run, sensors));
  for (const { name, place } of experiment.signals ?? [])
    if (!readings.flat().some(({ signal }) => signal === name))
      refuse(place, [], `the data has no readings of ${name} to fit. Check its column, or leave it out.`);

  // All problems are set up before any is solved, so that a slip in the last does not wait for the first.
  const contests = (separately ? readings : [readings.flat()]).map((traces) => ({
    runs: [...new Set(traces.map(({ run }) => run.name))],
    entries: rivals.map((rival) => {
      const problem = plantProblem(rival, traces, prior);
      return { name: rival.name, problem: changes === undefined ? problem : withChanges(problem, changes * DAY) };
    }),
  }));
  const fits = contests.map(({ runs, entries }): FitResult => {
    const solved = entries.map(({ name, problem }) => {
      const subject = separately ? `${name} on ${runs[0]}` : name;
      const solution = search(problem, {
        starts,
        seed,
        loss,
        progress: (start, cost) =>
          progress(
            `${subject}: start ${start} of ${starts} ${Number.isFinite(cost) ? `ends at a cost of ${Number(cost.toPrecision(5))}` : "has no solution"}.`,
          ),
      });
      if (!solution)
        throw new InputError(
          `${subject} cannot be solved from any start. Try it with simulate, or give other starting values.`,
        );
      return { name, problem, solution };
    });
    const contenders = onCommonWeights(solved);
    const criteria = compare(contenders);
    const results = contenders.map(({ name, problem, solution }, i) =>
      modelResult(name, problem, solution, criteria[i]),
    );
    results.sort((a, b) => a.criteria.rank - b.criteria.rank);
    return { runs, selected: results[0].name, models: results };
  });
  return { version: 1, name, starts, fits };
}

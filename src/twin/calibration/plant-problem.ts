import type { FitProblem, Unknown } from "../../estimator/fit/problem.ts";
import { standardDeviation, sum } from "../../estimator/fit/statistics.ts";
import { SolverError } from "../../model/solver/integrator.ts";
import { InputError } from "../../plant/input-error.ts";
import { type Rival, refuse } from "./experiment.ts";
import type { Readings } from "./readings.ts";
import { rivalModel, runModel } from "./run-model.ts";
import { RunSimulator } from "./run-simulator.ts";
import type { Run } from "./runs.ts";
import { resolveTargets, type Target, unknownFor } from "./targets.ts";

export interface PlantUnknown extends Unknown {
  target: Target;
  /** The run that it belongs to, if the runs do not share it. */
  run?: Run;
}

export interface PlantProblem extends FitProblem {
  unknowns: PlantUnknown[];
  traces: Readings[];
}

/** Unknowns times readings: the Jacobian is held in memory. */
const MAX_ENTRIES = 20_000_000;

/** One rival on some runs, as a problem of least squares. `traces` are in the order of the runs. */
export function plantProblem(rival: Rival, traces: Readings[], prior: number | undefined): PlantProblem {
  const { wishes, place } = rival;
  if (wishes.length === 0)
    refuse(place, [], "nothing is to be estimated. Name something, as in --estimate mu_max_A,load.");
  const base = rivalModel(rival);
  const runs = [...new Set(traces.map(({ run }) => run))];
  const unknowns: PlantUnknown[] = [];
  const parts = runs.map((run) => {
    const model = runModel(base, run.settings, rival);
    const readings = traces.filter((trace) => trace.run === run);
    const targets = resolveTargets(model, wishes);
    const columns = wishes.map((wish, k) => {
      const target = targets[k];
      const shared = wish.per === undefined || runs.length === 1;
      if (shared && run !== runs[0]) return unknowns.findIndex((other) => other.target.name === wish.name);
      const unknown = unknownFor(wish, target, typicalSize(target, readings), prior);
      return unknowns.push({ ...unknown, target, run: shared ? undefined : run }) - 1;
    });
    return { columns, simulator: new RunSimulator(model, run, readings, targets) };
  });

  const [n, p] = [sum(traces.map(({ times }) => times.length)), unknowns.length];
  if (n <= p) throw new InputError(`${n} readings cannot give ${p} unknowns. Fit a longer time, or estimate less.`);
  if (n * p > MAX_ENTRIES)
    throw new InputError(
      `${n} readings times ${p} unknowns pass the limit of ${MAX_ENTRIES}. Fit a shorter time, or thin the data.`,
    );
  return {
    unknowns,
    traces,
    predict(values, withGradients) {
      try {
        return parts.flatMap(({ simulator, columns }) => simulator.predict(values, columns, withGradients));
      } catch (error) {
        if (error instanceof SolverError) return undefined;
        throw error;
      }
    },
  };
}

/** An offset is small or large against the swing of its signal. */
function typicalSize({ name, dial }: Target, readings: Readings[]): number {
  const own = readings.find(({ signal }) => name === `${signal}.offset`);
  return ((own && standardDeviation(own.observed)) || 1) * dial.unit.factor;
}

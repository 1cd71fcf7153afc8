import type { Prediction } from "../../estimator/fit/problem.ts";
import { mean } from "../../estimator/fit/statistics.ts";
import { withSwitchingFunctions } from "../../model/assays/switched-plant.ts";
import { dialState } from "../../model/flowsheet/equations.ts";
import { buildFlowsheet } from "../../model/flowsheet/flowsheet.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { Segment } from "../../model/programme.ts";
import { between, lineAt } from "../../model/series.ts";
import { programmeFor } from "../../model/simulate.ts";
import { SolverError } from "../../model/solver/integrator.ts";
import type { Drive } from "../../model/solver/ode.ts";
import { Starter, usualDrive } from "../../model/start.ts";
import { DEFAULT_TOLERANCE, System } from "../../model/system.ts";
import { fromInternal } from "../../plant/units.ts";
import type { Readings } from "./readings.ts";
import type { Run } from "./runs.ts";
import type { Target } from "./targets.ts";

/** Laboratory data is far more exact than a plant's, and the solver's error must stay well below its noise. */
const BATCH_TOLERANCE = 1e-5;

/** A search strays into values at which the solver crawls. Counting steps, not seconds, keeps the result repeatable. */
const [STEPS_PER_SEGMENT, SPARE_STEPS] = [100, 100_000];

/** Runs the model through one run's data, and reads off each measurement with its exact sensitivities. */
export class RunSimulator {
  private readonly system: System;
  private readonly starter: Starter;
  private readonly segments: Segment[];
  private readonly usual: Drive;
  private readonly targets: Target[];
  private readonly readings: Readings[];

  constructor(plantModel: PlantModel, run: Run, readings: Readings[], targets: Target[]) {
    const { model, inputs } = withSwitchingFunctions({ model: plantModel, inputs: run.record });
    const flowsheet = buildFlowsheet(model, { isFree: ({ name }) => targets.some(({ dial }) => dial.name === name) });
    const outputs = readings.map(
      ({ signal }) =>
        flowsheet.probes.get(signal)?.term ??
        model.plant.file.fail(["sensors"], `${signal} is fitted, so it must measure something here too. Add it.`),
    );
    this.system = new System(
      flowsheet,
      outputs,
      model.plant.influent?.flow === undefined ? BATCH_TOLERANCE : DEFAULT_TOLERANCE,
    );
    this.starter = new Starter(this.system);
    this.targets = targets;
    this.readings = readings;

    const { timetable } = this.system;
    const programme = programmeFor(flowsheet, inputs, run.from);
    const end = Math.max(...readings.map(({ times }) => times[times.length - 1]));
    const stops = readings.flatMap(({ times }) => times);
    this.segments = [timetable.opening(programme, run.from), ...timetable.segments(programme, run.from, end, stops)];
    this.usual = usualDrive(this.system, (name) => {
      const { values } = between(programme.series(name), run.from, end);
      return values.length > 0 ? mean(values) : lineAt(programme.series(name), run.from, true)[0];
    });
  }

  /** `columns` says where among `values` each target is. Gradients have a column for each of `values`. */
  predict(values: readonly number[], columns: number[], withGradients: boolean): Prediction[] {
    const { system, readings, targets } = this;
    const [own, all] = withGradients ? [targets.length, values.length] : [0, 0];
    const x = this.starter.dials();
    const seeds = new Float64Array(x.length * own);
    for (const [k, { dial, gain }] of targets.entries()) {
      const slot = system.slotOf(dial.name);
      const value = values[columns[k]];
      // A dial that cannot affect the outputs is no part of the system.
      if (slot < 0) continue;
      x[slot] = dialState(dial, value / gain);
      if (withGradients) seeds[slot * own + k] = 1 / (dial.logarithmic ? value : gain);
    }
    const trajectory = system.from(x, withGradients ? { columns: own, values: seeds } : undefined);
    this.starter.start(trajectory, this.usual);

    const predictions = readings.map(({ times }) => ({
      values: new Float64Array(times.length),
      gradients: new Float64Array(times.length * all),
    }));
    const next = readings.map(() => 0);
    let stepsLeft = SPARE_STEPS + STEPS_PER_SEGMENT * this.segments.length;
    for (const segment of this.segments) {
      system.advance(trajectory, segment);
      stepsLeft -= segment.days / trajectory.step;
      if (stepsLeft < 0) throw new SolverError("the solution takes too many steps");
      const seen = system.observe(trajectory, segment.after);
      for (let row = 0; row < readings.length; row++) {
        const { times, sensor } = readings[row];
        if (times[next[row]] !== segment.end) continue;
        const i = next[row]++;
        predictions[row].values[i] = fromInternal(seen.values[row], sensor.unit);
        for (let k = 0; k < own; k++)
          predictions[row].gradients[i * all + columns[k]] = seen.gradients[row * own + k] / sensor.unit.factor;
      }
    }
    return predictions;
  }
}

import type { Window } from "../../src/estimator/horizon/moving-horizon.ts";
import type { Stage } from "../../src/estimator/horizon/problem.ts";
import type { PlantModel } from "../../src/model/plant-model.ts";
import type { Programme } from "../../src/model/programme.ts";
import type { StageRecord } from "../../src/twin/reactor/stage.ts";
import { built, caseReadings } from "./built.ts";

/** What the twin gave its estimator at one step. */
export interface RecordedStep {
  window: Window;
  stages: readonly Stage[];
  dispersion: number | undefined;
  records: StageRecord[];
  programme: Programme;
}

/** Replays a case, and records `count` steps in a row from the time `from` on. */
export async function recordSteps(
  name: string,
  model: PlantModel,
  from: number,
  count: number,
): Promise<RecordedStep[]> {
  const { replay } = await built("service/replay");
  const { prototype: horizon } = (await built("twin/reactor/horizon")).Horizon;
  const { prototype: estimator } = (await built("estimator/horizon/moving-horizon")).MovingHorizon;
  const [solveHorizon, solveWindow] = [horizon.solve, estimator.solve];
  const steps: RecordedStep[] = [];
  let around: Pick<RecordedStep, "records" | "programme"> | undefined;

  horizon.solve = function (state, programme) {
    const due = state.records[state.records.length - 1].end >= from;
    around = due ? { records: structuredClone(state.records), programme } : undefined;
    return solveHorizon.call(this, state, programme);
  };
  estimator.solve = function (window, stages, dispersion) {
    if (around) steps.push({ window, stages, dispersion, ...around });
    around = undefined;
    return solveWindow.call(this, window, stages, dispersion);
  };
  try {
    // The stages read their inputs from the twin, which keeps them for a day. So it must go no further.
    for await (const _ of replay(model, await caseReadings(name, model))) if (steps.length >= count) break;
  } finally {
    [horizon.solve, estimator.solve] = [solveHorizon, solveWindow];
  }
  return steps.slice(0, count);
}

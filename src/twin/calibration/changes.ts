import type { Prediction } from "../../estimator/fit/problem.ts";
import { countUpTo } from "../../model/series.ts";
import { InputError } from "../../plant/input-error.ts";
import type { PlantProblem } from "./plant-problem.ts";
import type { Readings } from "./readings.ts";

/** A reading stands for the one a span earlier if it is within this share of the span. */
const SLACK = 0.1;

/**
 * Fits each signal's change over `span` milliseconds beside its level. An unmeasured load makes the level wander, and
 * a fit to levels alone answers with a model that responds too weakly. A forecast needs the changes.
 */
export function withChanges(problem: PlantProblem, span: number): PlantProblem {
  const p = problem.unknowns.length;
  const paired = problem.traces
    .map((trace, t) => ({ trace, t, pairs: pairsIn(trace, span) }))
    .filter(({ pairs }) => pairs.length > 0);
  if (paired.length === 0)
    throw new InputError(
      "No two readings lie as far apart as the changes that are to be fitted. Give a multiple of their interval.",
    );
  const differences = (values: Float64Array, pairs: number[][], width = 1): Float64Array => {
    const out = new Float64Array(values.length && pairs.length * width);
    for (let k = 0; k < out.length; k++) {
      const [before, after] = pairs[Math.floor(k / width)];
      out[k] = values[after * width + (k % width)] - values[before * width + (k % width)];
    }
    return out;
  };
  const traces = paired.map(({ trace: { run, sensor, times, observed }, pairs }): Readings => {
    const signal = `change of ${sensor.name}`;
    return {
      run,
      sensor,
      signal,
      times: pairs.map(([, after]) => times[after]),
      observed: differences(observed, pairs),
    };
  });
  return {
    unknowns: problem.unknowns,
    traces: [...problem.traces, ...traces],
    predict(values, withGradients) {
      const levels = problem.predict(values, withGradients);
      return levels?.concat(
        paired.map(
          ({ t, pairs }): Prediction => ({
            values: differences(levels[t].values, pairs),
            gradients: differences(levels[t].gradients, pairs, p),
          }),
        ),
      );
    },
  };
}

function pairsIn({ times, observed, range }: Readings, span: number): number[][] {
  const usable = (i: number): boolean => !range || (range[0] < observed[i] && observed[i] < range[1]);
  return times.flatMap((time, after) => {
    const next = countUpTo(times, time - span);
    const miss = (i: number): number => Math.abs(time - span - (times[i] ?? Number.NEGATIVE_INFINITY));
    const before = miss(next - 1) <= miss(next) ? next - 1 : next;
    return miss(before) <= SLACK * span && usable(before) && usable(after) ? [[before, after]] : [];
  });
}

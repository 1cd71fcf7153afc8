import type { Solution } from "../../src/estimator/horizon/moving-horizon.ts";
import { constantOf } from "../../src/model/algebra/term.ts";
import { lineAt } from "../../src/model/series.ts";
import { MINUTE } from "../../src/plant/time.ts";
import type { Reactor } from "../../src/twin/reactor/reactor.ts";
import { built } from "./built.ts";
import { askPeer } from "./peer.ts";
import type { RecordedStep } from "./recorded-windows.ts";
import type { Timing } from "./timing.ts";

/** A step, with the window that our estimator solved it from. */
export interface SolvedStep extends RecordedStep {
  solution: Solution;
}

export interface PeerAnswer {
  version: string;
  steps: { timing: Timing; now: number[]; iterations: number; converged: boolean }[];
}

/** Has CasADi solve the same windows. `degree` is that of its collocation, and `tolerance` is IPOPT's. */
export async function solveWithCasadi(
  reactor: Reactor,
  steps: SolvedStep[],
  accuracy: { degree: number; tolerance: number },
): Promise<PeerAnswer> {
  const { problem } = new (await built("twin/reactor/uncertainty")).Uncertainty(reactor);
  const { DEFAULT_SETTINGS } = await built("estimator/horizon/moving-horizon");
  return askPeer("carrousel.py", {
    ...accuracy,
    states: reactor.system.states.map(({ name, scale, seed }, i) => ({
      name,
      scale,
      // JSON turns an infinite bound into null.
      lower: problem.lower[i],
      upper: problem.upper[i],
      nominal: constantOf(seed),
      memory: reactor.habits[i].memory,
    })),
    outlier: DEFAULT_SETTINGS.outlier,
    firstStarts: steps[0].solution.starts.map((start) => [...start]),
    windows: steps.map((step) => describeWindow(reactor, step)),
  });
}

/** The arrival cost and the process noise are those of our own solve. */
function describeWindow({ probes }: Reactor, { window, stages, records, programme, solution }: SolvedStep): object {
  const { nodes } = solution.slide(0);
  const aerator = programme.series("aerator");
  return {
    mean: [...window.arrival.mean],
    root: [...window.arrival.root],
    stages: records.map(({ start, end, observed }, k) => ({
      noise: [...stages[k].noise(nodes[k].point)],
      aerator: Array.from({ length: (end - start) / MINUTE }, (_, i) => lineAt(aerator, start + i * MINUTE, true)[0]),
      readings: observed.map(({ row, time, value, deviation }) => ({
        sensor: probes[row].name,
        minute: (time - start) / MINUTE,
        value,
        deviation,
      })),
    })),
  };
}

import type { HorizonSettings } from "../src/estimator/horizon/gauss-newton.ts";
import type { Reactor } from "../src/twin/reactor/reactor.ts";
import { built, exampleModel } from "./support/built.ts";
import { type PeerAnswer, type SolvedStep, solveWithCasadi } from "./support/carrousel-peer.ts";
import { type RecordedStep, recordSteps } from "./support/recorded-windows.ts";
import { judge, meanTiming, medianTiming, speedUpText, type Timing, timed, timingText } from "./support/timing.ts";

const { DEFAULT_SETTINGS, deviationOf, MovingHorizon } = await built("estimator/horizon/moving-horizon");
const { System } = await built("model/system");
const { Uncertainty } = await built("twin/reactor/uncertainty");

/** A healthy day: without a search for jumps, neither side could follow the overload or the poisoning. */
const FROM = Date.parse("2026-03-04T12:00:00Z");
const STEPS = 96;
const PASSES = 15;

/** The lowest degree that gives mu_max_A to a tenth of its deviation, and a tolerance about as loose as ours. */
const PEER_AS_TIMED = { degree: 3, tolerance: 1e-2 };

/** With the numerical errors of both sides made small, any difference left would be one between their problems. */
const TIGHT = {
  steps: 12,
  integrator: 1e-6,
  horizon: { ...DEFAULT_SETTINGS, tolerance: 1e-4, maxIterations: 30 },
  peer: { degree: 4, tolerance: 1e-6 },
};

/** In standard deviations of the estimate: for mu_max_A as timed, and for every state at the tight tolerances. */
const SAME_ANSWER = 0.1;

/** Moving-horizon steps on the carrousel case, against CasADi with IPOPT. The first step only warms either side. */
export async function run(): Promise<void> {
  const model = await exampleModel("carrousel/plant.yaml");
  const reactor = new (await built("twin/reactor/reactor")).Reactor(model);
  const { states } = reactor.system;
  const recorded = await recordSteps("carrousel", model, FROM, STEPS + 1);
  const plain = recorded.map((step) => ({ ...step, stages: step.stages.map((stage) => ({ ...stage, jumps: [] })) }));
  const { stages } = recorded[0];
  const readings = stages.reduce((sum, { measurements }) => sum + measurements.length, 0);
  console.log(`${STEPS} steps, each with ${states.length} states, ${stages.length} stages and ${readings} readings`);

  const timeOf = (steps: RecordedStep[]): Timing =>
    medianTiming(Array.from({ length: PASSES }, () => solveInTurn(reactor, steps).timing));
  const ours = timeOf(plain);
  console.log(`sludgetwin: ${timingText(ours)} a step`);
  console.log(`  as the twin runs, with its search for jumps: ${timingText(timeOf(recorded))}`);

  const { solved } = solveInTurn(reactor, plain);
  const peer = await solveWithCasadi(reactor, solved, PEER_AS_TIMED);
  const warm = peer.steps.slice(1);
  const theirs = meanTiming(warm.map(({ timing }) => timing));
  const iterations = warm.reduce((sum, step) => sum + step.iterations, 0) / STEPS;
  const failures = warm.filter(({ converged }) => !converged).length;
  console.log(`CasADi ${peer.version} with IPOPT: ${timingText(theirs)} a step`);
  console.log(`  ${iterations.toFixed(1)} iterations a step, ${failures} steps not converged`);
  console.log(speedUpText(ours, theirs));

  const exact = integratingTightly(() => solveInTurn(reactor, plain.slice(0, TIGHT.steps), TIGHT.horizon).solved);
  const asTimed = differences(solved, peer);
  const tight = differences(exact, await solveWithCasadi(reactor, exact, TIGHT.peer));
  const cell = ({ size, deviations }: Difference): string => `${size.toExponential(1)} (${deviations.toFixed(3)})`;
  console.log("Largest difference in the newest state (and in standard deviations of the estimate):");
  console.log(`  ${"".padEnd(16)}${"as timed".padEnd(18)}at tight tolerances`);
  for (const [i, { name }] of states.entries())
    console.log(`  ${name.padEnd(16)}${cell(asTimed[i]).padEnd(18)}${cell(tight[i])}`);

  const judged = [asTimed[reactor.system.slotOf("mu_max_A")], ...tight];
  const same = failures === 0 && judged.every(({ deviations }) => deviations < SAME_ANSWER);
  judge("20 times faster with the same answer", same && theirs.cpu >= 20 * ours.cpu);
}

/** Slides one window through the steps. `timing` is the mean of a step. */
function solveInTurn(
  reactor: Reactor,
  [first, ...rest]: RecordedStep[],
  settings?: HorizonSettings,
): { solved: SolvedStep[]; timing: Timing } {
  const estimator = new MovingHorizon(new Uncertainty(reactor).problem, settings);
  let { window } = first;
  const solve = (step: RecordedStep): SolvedStep => {
    const solved = { ...step, window, solution: estimator.solve(window, step.stages, step.dispersion) };
    window = solved.solution.slide(1);
    return solved;
  };
  const cold = solve(first);
  const { wall, cpu, result } = timed(() => rest.map(solve));
  return { solved: [cold, ...result], timing: { wall: wall / rest.length, cpu: cpu / rest.length } };
}

/** The recorded stages belong to the twin's own system, whose tolerance only a trajectory can outrank. */
function integratingTightly<T>(work: () => T): T {
  const { from } = System.prototype;
  System.prototype.from = function (x, sensitivities) {
    return { ...from.call(this, x, sensitivities), tolerance: TIGHT.integrator };
  };
  try {
    return work();
  } finally {
    System.prototype.from = from;
  }
}

interface Difference {
  size: number;
  deviations: number;
}

/** For each state, the largest over the steps. */
function differences(ours: SolvedStep[], theirs: PeerAnswer): Difference[] {
  const beliefs = ours.map(({ solution }) => solution.now);
  const n = beliefs[0].mean.length;
  return Array.from({ length: n }, (_, i) => {
    const gaps = beliefs.map(({ mean }, k) => Math.abs(mean[i] - theirs.steps[k].now[i]));
    const deviations = gaps.map((gap, k) => gap / deviationOf(beliefs[k].root, i, n));
    return { size: Math.max(...gaps), deviations: Math.max(...deviations) };
  });
}

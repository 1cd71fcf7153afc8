import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Problem, Stage } from "../src/estimator/horizon/problem.ts";
import type { PlantModel } from "../src/model/plant-model.ts";
import type { Reading } from "../src/plant/reading.ts";
import { DAY, HOUR, MINUTE } from "../src/plant/time.ts";
import { daily } from "../src/simulator/patterns.ts";
import { built, exampleModel } from "./support/built.ts";
import { type RecordedStep, recordSteps } from "./support/recorded-windows.ts";
import { judge, medianTiming, stopwatch, timed } from "./support/timing.ts";

const { emptyWindow, MovingHorizon } = await built("estimator/horizon/moving-horizon");
const { Reactor } = await built("twin/reactor/reactor");
const { Uncertainty } = await built("twin/reactor/uncertainty");

/** The first of each is the usual size. A plant file may list no more than 50 tanks. */
const TANKS = [5, 10, 20, 50];
const STAGES = [16, 40, 80, 160];
const LONGEST = Math.max(...STAGES);

const STEP = 15 * MINUTE;
/** The twin's window is full by then. */
const SETTLING = 3 * HOUR;
const MEASURED = 2 * HOUR;
/** The stages then lie between the overload and the poisoning. */
const HEALTHY_FROM = Date.parse("2026-03-04T01:00:00Z");
const PASSES = 41;
const SOLVES = 15;
/** Caches and the garbage collector take this much more of a large problem than its arithmetic does. */
const SLACK = 2;

/** How the cost grows with the tanks and with the horizon, up to ten times the usual size. Times are of CPU. */
export async function run(): Promise<void> {
  await growTanks();
  await growHorizon();
}

async function growTanks(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "sludgetwin-growth-"));
  const costs: TankCost[] = [];
  try {
    // Once for nothing, so that the usual size does not pay for warming up the code that all sizes share.
    await costOf(TANKS[0], folder);
    console.log(row("tanks", "states", "simulated day", "twin's start", "twin's step"));
    for (const tanks of TANKS) {
      const cost = await costOf(tanks, folder);
      costs.push(cost);
      console.log(
        row(tanks, cost.states, ...(["day", "start", "step"] as const).map((k) => cell(cost[k], costs[0][k]))),
      );
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  const growth = (key: keyof TankCost): number => costs[costs.length - 1][key] / costs[0][key];
  judge(
    `a simulated day grows as the tanks do, within a factor of ${SLACK}`,
    growth("day") <= (SLACK * TANKS[TANKS.length - 1]) / TANKS[0],
  );
  judge(
    "a step grows at most as the cube of the states, whose covariance is dense",
    growth("step") <= growth("states") ** 3,
  );
}

interface TankCost {
  states: number;
  /** In seconds. */
  day: number;
  start: number;
  step: number;
}

async function costOf(tanks: number, folder: string): Promise<TankCost> {
  const [{ PlantModel }, { readPlant }] = [await built("model/plant-model"), await built("plant/plant")];
  const { runVirtualPlant } = await built("simulator/virtual-plant");
  const plantFile = join(folder, `${tanks}.yaml`);
  writeFileSync(plantFile, plantWith(tanks));
  const model = new PlantModel(readPlant(plantFile));
  const inputs = { flow: daily(770, 0.3) };
  const scenario = { about: "", plantFile, duration: DAY, runIn: 0, every: STEP, inputs, incidents: [] };
  const moments = [...runVirtualPlant(scenario, { seed: 1, start: 0 })];
  const readings = moments.flatMap(({ readings }) => readings);
  return {
    day: await simulatedDay(
      model,
      moments.map(({ time }) => time),
      moments.map(({ truth }) => 24 * truth.flow),
    ),
    ...(await twinCost(model, readings)),
    states: new Reactor(model).system.states.length,
  };
}

/** The volumes, air and flows of BSM1, cut into more tanks. Two fifths of them are anoxic. */
function plantWith(count: number): string {
  const anoxic = 0.4 * count;
  const tanks = Array.from({ length: count }, (_, i) =>
    i < anoxic
      ? `{ name: tank${i + 1}, volume: ${2000 / anoxic} m3 }`
      : `{ name: tank${i + 1}, volume: ${4000 / (count - anoxic)} m3, aeration: { kLa: 190 1/d } }`,
  );
  return `
name: growth
temperature: 15 °C
tanks: [${tanks.join(", ")}]
recycles: [{ from: tank${count}, to: tank1, flow: 55338 m3/d }]
settler: { return: 18446 m3/d, waste: 385 m3/d }
influent: { flow: flow, COD: 381 mg/l, TKN: 50 mg/l }
sensors:
  flow: { unit: m3/h, noise: 1 %, typical: 770 }
  oxygen: { measures: tank${count}.S_O, unit: mg/l, noise: 0.05 }
  ammonium: { measures: tank${count}.S_NH, unit: mg/l, noise: 0.1 + 1 % }
  nitrate: { measures: tank${anoxic}.S_NO, unit: mg/l, noise: 0.15 }
`;
}

/** Without compiling and the search for a steady state, which the first pass pays for. */
async function simulatedDay(model: PlantModel, times: number[], flows: number[]): Promise<number> {
  const { simulate } = await built("model/simulate");
  const inputs = new Map([["flow", { times, values: flows }]]);
  const { rows } = simulate(model, { duration: DAY, every: STEP, inputs, columns: ["effluent.S_NH"] });
  const [, ...passes] = Array.from({ length: 1 + PASSES }, () => timed(() => [...rows]));
  return medianTiming(passes).cpu;
}

/** The start lasts until the first event. A step is all that the twin does: it estimates, forecasts and alerts. */
async function twinCost(model: PlantModel, readings: Reading[]): Promise<Pick<TankCost, "start" | "step">> {
  const { replay } = await built("service/replay");
  const elapsed = stopwatch();
  const reached = new Map<number, number>();
  for await (const events of replay(model, [readings.filter(({ time }) => time <= SETTLING + MEASURED)])) {
    const lost = events.find((event) => event.type === "status" && event.state === "model-only");
    if (lost) throw new Error(`The twin stopped estimating: ${JSON.stringify(lost)}`);
    reached.set(Date.parse(events[events.length - 1].time), elapsed().cpu);
  }
  const at = (time: number): number => reached.get(time) ?? Number.NaN;
  return { start: at(0), step: (at(SETTLING + MEASURED) - at(SETTLING)) / (MEASURED / STEP) };
}

/** A healthy stretch of the carrousel case. Every size is timed on the same steps. */
async function growHorizon(): Promise<void> {
  const model = await exampleModel("carrousel/plant.yaml");
  const { problem } = new Uncertainty(new Reactor(model));
  const steps = await healthySteps(model, LONGEST + SOLVES);
  const costsOf = (size: number): number[] => [false, true].map((jumps) => solveCost(problem, steps, size, jumps));

  for (let pass = 0; pass < 5; pass++) costsOf(STAGES[0]);
  const costs = STAGES.map(costsOf);
  console.log(row("stages", "solve", "with jump search"));
  for (const [i, size] of STAGES.entries())
    console.log(row(size, ...costs[i].map((cost, j) => cell(cost, costs[0][j]))));
  const [plain, searching] = costs[costs.length - 1].map((cost, j) => cost / costs[0][j]);
  const longer = LONGEST / STAGES[0];
  judge(`a solve grows as the horizon does, within a factor of ${SLACK}`, plain <= SLACK * longer);
  judge(
    "the search, which tries a jump at each stage on each reading, grows at most as its square",
    searching <= longer ** 2,
  );
}

/** Fills a window of `size` stages, then slides it on. In seconds, the median of a solve. */
function solveCost(problem: Problem, steps: RecordedStep[], size: number, jumps: boolean): number {
  const estimator = new MovingHorizon(problem);
  const first = LONGEST - size;
  const recorded = steps.map(({ stages }) => stages[0]);
  const plain = recorded.map((stage) => ({ ...stage, jumps: [] }));
  let window = emptyWindow(steps[first].window.arrival);
  const solve = (stages: Stage[], end: number): void => {
    const held = stages.slice(Math.max(first, end - size), end);
    const solution = estimator.solve(window, held, steps[end - 1].dispersion);
    if (!solution.converged) throw new Error(`A solve with ${held.length} stages did not converge.`);
    window = solution.slide(Number(held.length === size));
  };
  for (let end = first + 1; end <= LONGEST; end++) solve(plain, end);
  const timings = Array.from({ length: SOLVES }, (_, i) =>
    timed(() => solve(jumps ? recorded : plain, LONGEST + 1 + i)),
  );
  return medianTiming(timings).cpu;
}

/** In several runs, as a recorded stage reads its inputs from its twin, which keeps them for a day. */
async function healthySteps(model: PlantModel, count: number): Promise<RecordedStep[]> {
  const steps: RecordedStep[] = [];
  while (steps.length < count) {
    const from = HEALTHY_FROM + steps.length * STEP;
    steps.push(...(await recordSteps("carrousel", model, from, Math.min(count - steps.length, (16 * HOUR) / STEP))));
  }
  return steps;
}

const cell = (seconds: number, usual: number): string =>
  `${+(1000 * seconds).toPrecision(3)} ms (${(seconds / usual).toFixed(1)}×)`;

const row = (...cells: (string | number)[]): string =>
  cells.map((text, i) => String(text).padStart(i === 0 ? 6 : 20)).join("");

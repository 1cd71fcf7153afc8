import type { PlantModel } from "../src/model/plant-model.ts";
import type { Series } from "../src/model/series.ts";
import { DAY, MINUTE } from "../src/plant/time.ts";
import { toInternal } from "../src/plant/units.ts";
import { built, exampleModel } from "./support/built.ts";
import { readColumns, sharedPath } from "./support/files.ts";
import { askPeer } from "./support/peer.ts";
import { judge, medianTiming, speedUpText, type Timing, timed, timingText } from "./support/timing.ts";

const DAYS = 14;
const EVERY_MINUTES = 15;
const WARM_RUNS = 7;

type Columns = Record<string, number[]>;

/** Fourteen dry days of BSM1, against bsm2-python. Compiling and finding the steady state are timed on neither side. */
export async function run(): Promise<void> {
  const { t_d: _, ...reference } = readColumns(sharedPath("reference/bsm1-dry.csv"));
  const influent = readColumns(sharedPath("data/bsm1/influent-dry.csv"));
  const { unit: __, ...steady } = readColumns(sharedPath("data/bsm1/steady-state.csv"));
  const columns = Object.keys(reference);
  const { simulate } = await built("model/simulate");
  const model = await exampleModel("bsm1/benchmark.yaml");
  const inputs = inputsOf(model, influent);

  const first = timed(() => {
    const simulation = simulate(model, { duration: DAYS * DAY, every: EVERY_MINUTES * MINUTE, inputs });
    return { simulation, rows: [...simulation.rows] };
  });
  const { simulation, rows } = first.result;
  const ours = medianTiming(Array.from({ length: WARM_RUNS }, () => timed(() => [...simulation.rows].length)));
  const ourError = worstError(reference, (name) => rows.map(({ values }) => values[simulation.columns.indexOf(name)]));
  console.log(`sludgetwin: ${timingText(ours)}, ${errorText(ourError)}`);
  console.log(`  its first run, with compiling and the steady state: ${timingText(first)}`);

  const peer = askPeer<{ version: string; timing: Timing; columns: Columns }>("bsm1.py", {
    days: DAYS,
    everyMinutes: EVERY_MINUTES,
    columns,
    influent,
    constantInfluent: Object.fromEntries([...model.plant.sensors].map(([name, { typical }]) => [name, typical])),
    steadyTanks: model.plant.tanks.map((_, i) =>
      Object.fromEntries(Object.entries(steady).map(([name, values]) => [name, values[i]])),
    ),
  });
  const peerError = worstError(reference, (name) => peer.columns[name]);
  const startError = worstError(reference, (name) => peer.columns[name].slice(0, 1));
  console.log(`bsm2-python ${peer.version}: ${timingText(peer.timing)}, ${errorText(peerError)}`);
  console.log(`  at its start: ${errorText(startError)}`);
  console.log(speedUpText(ours, peer.timing));
  judge("30 times faster with a smaller error", peer.timing.cpu >= 30 * ours.cpu && ourError.share < peerError.share);
}

/** The record wraps round, so its first row is also its last. */
function inputsOf({ plant }: PlantModel, influent: Columns): Map<string, Series> {
  const times = [...influent.t_d, DAYS].map((day) => Math.round((day * DAY) / MINUTE) * MINUTE);
  return new Map(
    [...plant.sensors].map(([name, { unit }]) => {
      const values = [...influent[name], influent[name][0]].map((value) => toInternal(value, unit));
      return [name, { times, values }];
    }),
  );
}

interface WorstError {
  column: string;
  /** Of the column's range. */
  share: number;
}

function worstError(reference: Columns, actual: (column: string) => number[]): WorstError {
  const errors = Object.entries(reference).map(([column, expected]) => {
    const gaps = actual(column)
      .slice(0, expected.length)
      .map((value, i) => Math.abs(value - expected[i]));
    return { column, share: Math.max(...gaps) / (Math.max(...expected) - Math.min(...expected)) };
  });
  return errors.reduce((worst, error) => (error.share <= worst.share ? worst : error));
}

const errorText = ({ column, share }: WorstError): string =>
  `largest error ${(100 * share).toPrecision(2)} % of range (${column})`;

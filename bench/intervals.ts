import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseDocument } from "yaml";
import type { EstimateEvent } from "../src/plant/events.ts";
import { DAY, HOUR } from "../src/plant/time.ts";
import { built } from "./support/built.ts";

const { PlantModel } = await built("model/plant-model");
const { readPlant } = await built("plant/plant");
const { replay } = await built("service/replay");
const { normalStream } = await built("simulator/noise");
const { SCENARIOS } = await built("simulator/scenarios");
const { runVirtualPlant } = await built("simulator/virtual-plant");

const RUNS = 200;
const DURATION = 27 * HOUR;
const PLANT_FILE = fileURLToPath(new URL("../examples/carrousel/plant.yaml", import.meta.url));

/** How far each run's true plant is from the file that the twin is given, as a standard deviation of the logarithm. */
const UNKNOWN: [path: (string | number)[], spread: number][] = [
  [["parameters", "mu_max_A"], 0.15],
  [["tanks", 0, "aeration", "kLa"], 0.1],
  [["parameters", "b_A"], 0.05],
  [["settler", "sludgeAge"], 0.1],
];

/** Random walks over a day, as shares. */
const DRIFT = { mu_max_A: 0.02, air_supply: 0.02, load: 0.1 };

/** How often the 95 % intervals hold the truth, at the end of independent runs of the virtual plant. */
export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "sludgetwin-"));
  const held = new Map<string, number>();
  try {
    for (let seed = 1; seed <= RUNS; seed++)
      for (const [name, inside] of await trial(seed, join(folder, "plant.yaml")))
        held.set(name, (held.get(name) ?? 0) + Number(inside));
  } finally {
    rmSync(folder, { recursive: true });
  }
  const percent = (count: number): string => `${((100 * count) / RUNS).toFixed(1)} %`;
  for (const [name, count] of held)
    console.log(`${name}: inside its interval in ${percent(count)} of ${RUNS} runs (target: 90 to 99 %)`);
}

async function trial(seed: number, plantFile: string): Promise<[string, boolean][]> {
  const normal = normalStream(seed, "plant");
  const document = parseDocument(readFileSync(PLANT_FILE, "utf8"));
  for (const [path, spread] of UNKNOWN) {
    const [value, unit] = String(document.getIn(path)).split(" ");
    document.setIn(path, `${Number(value) * Math.exp(spread * normal())} ${unit}`);
  }
  writeFileSync(plantFile, String(document));

  const walk = (drift: number): ((usual: number, elapsed: number) => number) => {
    let [share, until] = [1, 0];
    return (usual, elapsed) => {
      share += drift * Math.sqrt((elapsed - until) / DAY) * normal();
      until = elapsed;
      return usual * share;
    };
  };
  const dials = Object.fromEntries(Object.entries(DRIFT).map(([name, drift]) => [name, walk(drift)]));
  const scenario = {
    ...SCENARIOS.cadmium,
    plantFile,
    duration: DURATION,
    incidents: [{ at: 0, about: "drift", dials }],
  };
  const moments = [...runVirtualPlant(scenario, { seed, start: 0 })];

  const last = new Map<string, EstimateEvent>();
  for await (const events of replay(
    new PlantModel(readPlant(PLANT_FILE)),
    moments.map(({ readings }) => readings),
  ))
    for (const event of events) if (event.type === "estimate") last.set(event.parameter, event);

  const { mu_max_A, air_supply, load } = moments[moments.length - 1].truth;
  const kLa = air_supply * Number.parseFloat(String(document.getIn(UNKNOWN[1][0])));
  return Object.entries({ mu_max_A, "reactor.kLa": kLa, load }).map(([name, truth]) => {
    const { low, high } = last.get(name) as EstimateEvent;
    return [name, low <= truth && truth <= high];
  });
}

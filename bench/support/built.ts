import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Reading } from "../../src/plant/reading.ts";
import { CannotRun } from "./cannot-run.ts";
import { projectPath, sharedPath } from "./files.ts";

/** The modules that the benchmarks measure, with the types of their sources. */
interface Modules {
  "estimator/horizon/moving-horizon": typeof import("../../src/estimator/horizon/moving-horizon.ts");
  "ingest/files/recording": typeof import("../../src/ingest/files/recording.ts");
  "model/plant-model": typeof import("../../src/model/plant-model.ts");
  "model/simulate": typeof import("../../src/model/simulate.ts");
  "model/system": typeof import("../../src/model/system.ts");
  "plant/plant": typeof import("../../src/plant/plant.ts");
  "service/parts/console": typeof import("../../src/service/parts/console.ts");
  "service/replay": typeof import("../../src/service/replay.ts");
  "service/store/data-folder": typeof import("../../src/service/store/data-folder.ts");
  "simulator/incidents": typeof import("../../src/simulator/incidents.ts");
  "simulator/noise": typeof import("../../src/simulator/noise.ts");
  "simulator/patterns": typeof import("../../src/simulator/patterns.ts");
  "simulator/scenarios": typeof import("../../src/simulator/scenarios.ts");
  "simulator/virtual-plant": typeof import("../../src/simulator/virtual-plant.ts");
  "twin/reactor/horizon": typeof import("../../src/twin/reactor/horizon.ts");
  "twin/reactor/reactor": typeof import("../../src/twin/reactor/reactor.ts");
  "twin/reactor/uncertainty": typeof import("../../src/twin/reactor/uncertainty.ts");
}

type PlantModel = InstanceType<Modules["model/plant-model"]["PlantModel"]>;

/** Loads a module as it is shipped. From source, tsx would wrap every closure, which slows it. */
export function built<Path extends keyof Modules>(path: Path): Promise<Modules[Path]> {
  const file = projectPath(`dist/${path}.js`);
  if (!existsSync(file)) throw new CannotRun("it measures the built code. Run npm run build first.");
  return import(pathToFileURL(file).href);
}

export async function exampleModel(path: string): Promise<PlantModel> {
  const [{ PlantModel }, { readPlant }] = [await built("model/plant-model"), await built("plant/plant")];
  return new PlantModel(readPlant(projectPath(`examples/${path}`)));
}

/** The readings of a validation case, in batches. */
export async function caseReadings(name: string, { plant }: PlantModel): Promise<AsyncIterable<Reading[]>> {
  const { openRecording } = await built("ingest/files/recording");
  const file = sharedPath(`cases/${name}/data.csv`);
  return (await openRecording([file], [...plant.sensors.values()], { timezone: plant.timezone })).batches;
}

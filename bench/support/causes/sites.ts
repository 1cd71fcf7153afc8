import { readFileSync } from "node:fs";
import { type Document, parseDocument } from "yaml";
import { DAY, HOUR, MINUTE } from "../../../src/plant/time.ts";
import type { Scenario } from "../../../src/simulator/scenario.ts";
import { built } from "../built.ts";
import { projectPath } from "../files.ts";

const { daily, onOff } = await built("simulator/patterns");
const { SCENARIOS } = await built("simulator/scenarios");

/** A plant, and its sensors by what they are for. */
export interface Site extends Pick<Scenario, "every" | "slower" | "inputs" | "runIn"> {
  plant: Document;
  tags: Partial<Record<"flow" | "oxygen" | "ammonium" | "nitrate" | "aerator" | "start", string>>;
}

const read = (path: string): Document => parseDocument(readFileSync(projectPath(path), "utf8"));

function sequencingBatch(): Document {
  const plant = read("templates/sequencing-batch.yaml");
  plant.setIn(["cycle", "startsOn"], "start");
  plant.setIn(["sensors", "start"], { unit: "-", every: "irregular", typical: 1 });
  return plant;
}

const probes = { oxygen: "do", ammonium: "nh4" };
const usual = { runIn: 3 * DAY, every: 5 * MINUTE };

export const SITES: Record<string, Site> = {
  continuous: {
    ...usual,
    plant: read("templates/continuous.yaml"),
    inputs: { flow: daily(500, 0.3) },
    tags: { ...probes, flow: "flow" },
  },
  tutorial: {
    ...usual,
    plant: read("examples/tutorial/plant.yaml"),
    inputs: { FT101: daily(500, 0.3) },
    tags: { flow: "FT101", oxygen: "AT201", ammonium: "AT202", nitrate: "AT203" },
  },
  intermittent: {
    ...usual,
    plant: read("templates/intermittent.yaml"),
    inputs: { flow: daily(250, 0.3), aerator: onOff(HOUR, HOUR) },
    tags: { ...probes, flow: "flow", nitrate: "no3", aerator: "aerator" },
  },
  batch: {
    ...usual,
    plant: sequencingBatch(),
    slower: { start: 6 * HOUR },
    inputs: {},
    tags: { ...probes, start: "start" },
  },
  carrousel: {
    ...SCENARIOS.cadmium,
    plant: read("examples/carrousel/plant.yaml"),
    tags: { ...probes, nitrate: "no3", aerator: "aerator" },
  },
  bsm1: {
    ...SCENARIOS.benchmark,
    plant: read("examples/bsm1/plant.yaml"),
    tags: { flow: "flow", oxygen: "do_5", ammonium: "nh4_5", nitrate: "no3_5" },
  },
};

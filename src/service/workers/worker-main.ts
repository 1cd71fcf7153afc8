import { parentPort } from "node:worker_threads";
import type { LogEntry } from "../../ingest/log.ts";
import { PlantModel } from "../../model/plant-model.ts";
import { SolverError } from "../../model/solver/integrator.ts";
import { InputError } from "../../plant/input-error.ts";
import { parsePlant } from "../../plant/plant.ts";
import { YamlFile } from "../../plant/yaml-file.ts";
import type { Snapshot } from "../store/checkpoint.ts";
import { type Beginning, type Progress, ResumableTwin } from "./resumable-twin.ts";

export type Request =
  { plant: string; file: { name: string; text: string }; snapshot?: Snapshot } | { plant: string; batch: LogEntry[] };

/** An error loses its class between threads. */
export type Reply = { result: Beginning | Progress } | { error: Error; isInputError: boolean };

const twins = new Map<string, ResumableTwin>();

function serve(request: Request): Beginning | Progress {
  if ("file" in request) {
    const model = new PlantModel(parsePlant(new YamlFile(request.file.name, request.file.text)));
    const twin = new ResumableTwin(model, request.snapshot);
    twins.set(request.plant, twin);
    return twin.beginning;
  }
  const twin = twins.get(request.plant);
  if (!twin) throw new Error("Its thread was restarted.");
  return twin.advance(request.batch);
}

function replyTo(request: Request): Reply {
  try {
    return { result: serve(request) };
  } catch (error) {
    twins.delete(request.plant);
    return { error: error as Error, isInputError: error instanceof InputError || error instanceof SolverError };
  }
}

parentPort?.on("message", (request: Request) => parentPort?.postMessage(replyTo(request)));

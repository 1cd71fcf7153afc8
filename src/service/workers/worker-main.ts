import { parentPort } from "node:worker_threads";
import type { LogEntry } from "../../ingest/log.ts";
import { PlantModel } from "../../model/plant-model.ts";
import { SolverError } from "../../model/solver/integrator.ts";
import { InputError } from "../../plant/input-error.ts";
import { parsePlant } from "../../plant/plant.ts";
import { YamlFile } from "../../plant/yaml-file.ts";
import type { Snapshot } from "../store/checkpoint.ts";
import { type Beginning, type Progress, ResumableTwin } from "./resumable-twin.ts";

/** Twins past this many on one thread rest between their steps, which trades time for memory. */
const MAX_AWAKE = 50;

export type Request =
  | { plant: string; file: { name: string; text: string }; snapshot?: Snapshot; logRepeats: boolean }
  | { plant: string; batch: LogEntry[] }
  | { plant: string };

export interface Turn extends Progress {
  /** For a twin at rest: the plant time up to which it has nothing to say. */
  restsUntil?: number;
}

/** An error loses its class between threads. */
export type Reply = { result?: Beginning | Turn } | { error: Error; isInputError: boolean };

const twins = new Map<string, ResumableTwin>();
const awake = new Set<string>();

function open({ plant, file, snapshot, logRepeats }: Extract<Request, { file: unknown }>): Beginning {
  const twin = new ResumableTwin(new PlantModel(parsePlant(new YamlFile(file.name, file.text))), snapshot, logRepeats);
  twins.set(plant, twin);
  restIfCrowded(plant, twin);
  return twin.beginning;
}

function advance(plant: string, batch: LogEntry[]): Turn {
  const twin = twins.get(plant);
  if (!twin) throw new Error("Its thread was restarted.");
  return { ...twin.advance(batch), restsUntil: restIfCrowded(plant, twin) };
}

function restIfCrowded(plant: string, twin: ResumableTwin): number | undefined {
  if (awake.size < MAX_AWAKE) awake.add(plant);
  return awake.has(plant) ? undefined : twin.rest();
}

function close(plant: string): undefined {
  twins.delete(plant);
  awake.delete(plant);
}

function replyTo(request: Request): Reply {
  try {
    if ("file" in request) return { result: open(request) };
    return { result: "batch" in request ? advance(request.plant, request.batch) : close(request.plant) };
  } catch (error) {
    close(request.plant);
    return { error: error as Error, isInputError: error instanceof InputError || error instanceof SolverError };
  }
}

parentPort?.on("message", (request: Request) => parentPort?.postMessage(replyTo(request)));

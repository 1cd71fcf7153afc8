import { parentPort, workerData } from "node:worker_threads";
import { PlantModel } from "../model/plant-model.ts";
import { SolverError } from "../model/solver/integrator.ts";
import { InputError } from "../plant/input-error.ts";
import { parsePlant } from "../plant/plant.ts";
import { YamlFile } from "../plant/yaml-file.ts";
import { STATE_VERSION } from "./plant-twin.ts";
import { whatIf } from "./what-if.ts";
import type { Question, Reply } from "./what-if-queue.ts";
import { fingerprintOf } from "./workers/fingerprint.ts";
import { decode } from "./workers/resumable-twin.ts";

function replyTo({ file, snapshot, change }: Question): Reply {
  try {
    const model = new PlantModel(parsePlant(new YamlFile(file.name, file.text)));
    if (snapshot.version !== STATE_VERSION || snapshot.fingerprint !== fingerprintOf(model))
      return { refused: "The plant file has changed, and the twin has not taken a step with it yet." };
    return { answer: whatIf(model, decode(snapshot.state), change) };
  } catch (error) {
    if (error instanceof InputError || error instanceof SolverError) return { refused: error.message };
    throw error;
  }
}

parentPort?.postMessage(replyTo(workerData));

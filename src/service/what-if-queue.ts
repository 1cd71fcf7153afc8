import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { Refusal } from "../dashboards/console/refusal.ts";
import { InputError } from "../plant/input-error.ts";
import type { Plant } from "../plant/plant.ts";
import type { WhatIf, WhatIfAnswer } from "../plant/protection.ts";
import { SECOND } from "../plant/time.ts";
import type { Results, Snapshot } from "./store/checkpoint.ts";

export interface Question {
  file: { name: string; text: string };
  snapshot: Snapshot;
  change: WhatIf;
}

export type Reply = { answer: WhatIfAnswer } | { refused: string };

const MOST_WAITING = 4;
const PATIENCE = 60 * SECOND;
const MOST_MEGABYTES = 512;

/** Answers what-ifs in turn, each on a thread of its own, so that none holds up ingest or a twin. */
export class WhatIfQueue {
  private readonly results: Pick<Results, "checkpoint">;
  private readonly withoutState: string;
  private readonly stopping = new AbortController();
  private queue: Promise<unknown> = Promise.resolve();
  private waiting = 0;

  constructor(results: Pick<Results, "checkpoint">, isRecording = false) {
    this.withoutState = isRecording
      ? "This recording has no present to start from. For a moment in it, use sludgetwin incidents what-if."
      : "The twin has had no readings yet, so there is no state to start from.";
    this.results = results;
  }

  async ask(plant: Plant, change: WhatIf): Promise<WhatIfAnswer> {
    if (this.waiting >= MOST_WAITING)
      throw new Refusal(503, `${MOST_WAITING} what-ifs are under way already. Try again in a moment.`);
    this.waiting++;
    const answer = this.queue.then(() => this.answer(plant, change)).finally(() => this.waiting--);
    this.queue = answer.catch(() => {});
    return answer;
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.queue;
  }

  private async answer({ name, file }: Plant, change: WhatIf): Promise<WhatIfAnswer> {
    const snapshot = await this.results.checkpoint(name);
    if (!snapshot) throw new InputError(this.withoutState);
    const worker = new Worker(new URL("./what-if-worker.js", import.meta.url), {
      workerData: { file: { name: file.name, text: file.text }, snapshot, change } satisfies Question,
      resourceLimits: { maxOldGenerationSizeMb: MOST_MEGABYTES },
    });
    const late = new Refusal(503, `The what-if was stopped after ${PATIENCE / SECOND} s. Try a shorter change.`);
    const watchdog = setTimeout(() => worker.emit("error", late), PATIENCE);
    try {
      // `once` rejects on the worker's error event.
      const [reply] = (await once(worker, "message", { signal: this.stopping.signal })) as [Reply];
      if ("refused" in reply) throw new InputError(reply.refused);
      return reply.answer;
    } finally {
      clearTimeout(watchdog);
      await worker.on("error", () => {}).terminate();
    }
  }
}

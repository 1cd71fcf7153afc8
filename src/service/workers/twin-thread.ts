import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { LogEntry } from "../../ingest/log.ts";
import { InputError } from "../../plant/input-error.ts";
import type { Plant } from "../../plant/plant.ts";
import { MINUTE } from "../../plant/time.ts";
import type { Snapshot } from "../store/checkpoint.ts";
import type { Beginning, Progress } from "./resumable-twin.ts";
import type { Reply, Request } from "./worker-main.ts";

/** A twin that takes this long over one request is stuck, and must not hold up the others on its thread. */
const STUCK = 2 * MINUTE;

/** A worker thread that holds some plants' twins. It serves requests in turn, and is replaced if it dies. */
export class TwinThread {
  private worker?: Worker;
  private queue: Promise<unknown> = Promise.resolve();
  private stopped = false;

  open({ name, file }: Plant, snapshot?: Snapshot): Promise<Beginning> {
    return this.inTurn({ plant: name, file: { name: file.name, text: file.text }, snapshot }) as Promise<Beginning>;
  }

  advance({ name }: Plant, batch: LogEntry[]): Promise<Progress> {
    return this.inTurn({ plant: name, batch }) as Promise<Progress>;
  }

  /** Work in hand is dropped. The log still holds it. */
  async stop(): Promise<void> {
    this.stopped = true;
    await this.worker?.terminate();
  }

  private inTurn(request: Request): Promise<unknown> {
    const answer = this.queue.then(() => this.ask(request));
    this.queue = answer.catch(() => {});
    return answer;
  }

  private async ask(request: Request): Promise<unknown> {
    if (this.stopped) throw new Error("The service has stopped.");
    const worker = this.worker ?? this.spawn();
    const watchdog = setTimeout(() => worker.emit("error", new Error("The twin is stuck in a solve.")), STUCK);
    worker.postMessage(request);
    // `once` rejects on the worker's error event.
    const [reply] = (await once(worker, "message").finally(() => clearTimeout(watchdog))) as [Reply];
    if ("result" in reply) return reply.result;
    throw reply.isInputError ? new InputError(reply.error.message) : reply.error;
  }

  private spawn(): Worker {
    const worker = new Worker(new URL("./worker-main.js", import.meta.url));
    worker.on("exit", () => worker.emit("error", new Error("The twin's thread ended.")));
    worker.on("error", () => {
      if (this.worker === worker) this.worker = undefined;
      void worker.terminate();
    });
    this.worker = worker;
    return worker;
  }
}

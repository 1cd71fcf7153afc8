import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { LogEntry } from "../../ingest/log.ts";
import { InputError } from "../../plant/input-error.ts";
import type { Plant } from "../../plant/plant.ts";
import { MINUTE } from "../../plant/time.ts";
import type { Snapshot } from "../store/checkpoint.ts";
import type { Beginning } from "./resumable-twin.ts";
import type { Reply, Request, Turn } from "./worker-main.ts";

export interface ThreadSettings {
  /** The log may hold a reading more than once. */
  logRepeats?: boolean;
  /** A twin that takes this many milliseconds over one request is stuck, and must not hold up the others. */
  stuckAfter?: number;
  script?: URL;
}

/** The thread ended while it served this request, and every twin on it was lost. */
export class ThreadLost extends Error {
  override readonly name = "ThreadLost";
}

/** A worker thread that holds some plants' twins. It serves requests in turn, and is replaced if it dies. */
export class TwinThread {
  private readonly settings: Required<ThreadSettings>;
  private worker?: Worker;
  private queue: Promise<unknown> = Promise.resolve();
  private stopped = false;

  constructor(settings: ThreadSettings = {}) {
    const script = new URL("./worker-main.js", import.meta.url);
    this.settings = { logRepeats: false, stuckAfter: 2 * MINUTE, script, ...settings };
  }

  open({ name, file }: Plant, snapshot?: Snapshot): Promise<Beginning> {
    const { logRepeats } = this.settings;
    return this.inTurn({ plant: name, file: { name: file.name, text: file.text }, snapshot, logRepeats });
  }

  advance({ name }: Plant, batch: LogEntry[]): Promise<Turn> {
    return this.inTurn({ plant: name, batch });
  }

  /** Frees the twin's memory. */
  close({ name }: Plant): void {
    if (this.worker) this.inTurn({ plant: name }).catch(() => {});
  }

  /** Work in hand is dropped. The log still holds it. */
  async stop(): Promise<void> {
    this.stopped = true;
    await this.worker?.terminate();
  }

  private inTurn<Result>(request: Request): Promise<Result> {
    const answer = this.queue.then(() => this.ask(request));
    this.queue = answer.catch(() => {});
    return answer as Promise<Result>;
  }

  private async ask(request: Request): Promise<unknown> {
    if (this.stopped) throw new Error("The service has stopped.");
    const worker = this.worker ?? this.spawn();
    const stuck = (): boolean => worker.emit("error", new Error("The twin is stuck in a solve."));
    const watchdog = setTimeout(stuck, this.settings.stuckAfter);
    worker.postMessage(request);
    // `once` rejects on the worker's error event.
    const [reply] = (await once(worker, "message")
      .catch((cause) => Promise.reject(new ThreadLost(cause.message)))
      .finally(() => clearTimeout(watchdog))) as [Reply];
    if (!("error" in reply)) return reply.result;
    throw reply.isInputError ? new InputError(reply.error.message) : reply.error;
  }

  private spawn(): Worker {
    const worker = new Worker(this.settings.script);
    worker.on("exit", () => worker.emit("error", new Error("The twin's thread ended.")));
    worker.on("error", () => {
      if (this.worker === worker) this.worker = undefined;
      void worker.terminate();
    });
    this.worker = worker;
    return worker;
  }
}

import type { Logger } from "pino";
import { SECOND } from "../plant/time.ts";

/** Stops a service's parts once, the last started first. One that fails or hangs does not keep the rest running. */
export class Shutdown {
  private readonly log: Logger;
  private readonly patience: number;
  private readonly steps: (() => unknown)[] = [];
  private stopped?: Promise<void>;

  /** `patience` is for each part, in milliseconds. */
  constructor(log: Logger, patience = 15 * SECOND) {
    this.log = log;
    this.patience = patience;
  }

  readonly onStop = (step: () => unknown): void => {
    this.steps.push(step);
  };

  readonly stop = (): Promise<void> => (this.stopped ??= this.unwind());

  private async unwind(): Promise<void> {
    for (const step of this.steps.toReversed()) {
      let timer: NodeJS.Timeout | undefined;
      const overdue = new Promise((_, reject) => {
        timer = setTimeout(() => reject(new Error("It took too long.")), this.patience);
      });
      try {
        await Promise.race([step(), overdue]);
      } catch (error) {
        this.log.error({ err: error }, "A part did not stop cleanly. The next start goes on from what is stored.");
      }
      clearTimeout(timer);
    }
  }
}

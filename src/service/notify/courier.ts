import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { Throttled } from "../../alerts/notify/channels/channel.ts";
import type { Receiver } from "../../alerts/notify/receivers.ts";
import { reasonOf } from "./attempt.ts";
import type { OutboxMetrics } from "./metrics.ts";
import type { Pace } from "./pace.ts";

/** Delivers all that a receiver is owed, or throws. */
export type Round = (stopping: AbortSignal) => Promise<void>;

export interface Route {
  receiver: Receiver;
  pace: Pace;
  metrics: OutboxMetrics;
  log: Logger;
}

/** Makes one receiver's rounds, and makes them again until they succeed. No courier waits for another. */
export class Courier {
  private readonly route: Route;
  private readonly round: Round;
  private readonly stopping = new AbortController();
  private waking = new AbortController();
  private working?: Promise<void>;
  /** Why the last round failed. */
  private trouble?: string;

  constructor(route: Route, round: Round) {
    this.route = route;
    this.round = round;
  }

  start(): void {
    this.working = this.work();
  }

  /** Says that there may be more to deliver. */
  wake(): void {
    this.waking.abort();
  }

  /** A delivery under way is broken off, and stays in the outbox. */
  async stop(): Promise<void> {
    this.stopping.abort();
    this.wake();
    await this.working;
  }

  private async work(): Promise<void> {
    const { pace } = this.route;
    const { signal } = this.stopping;
    let retryAfter = pace.firstRetry;
    while (!signal.aborted) {
      this.waking = new AbortController();
      try {
        await this.round(signal);
        this.succeeded();
        retryAfter = pace.firstRetry;
        await rest(pace.resend, this.waking.signal);
      } catch (error) {
        if (signal.aborted) return;
        this.failed(error);
        if (error instanceof Throttled) await rest(Math.min(error.pause, pace.longestPause), signal);
        else await rest(retryAfter, this.waking.signal);
        retryAfter = Math.min(2 * retryAfter, pace.longestRetry);
      }
    }
  }

  private succeeded(): void {
    const { receiver, metrics, log } = this.route;
    metrics.failing.set({ receiver: receiver.name }, 0);
    if (this.trouble) log.info(`Nothing waits for ${receiver.name} any more.`);
    this.trouble = undefined;
  }

  private failed(error: unknown): void {
    const { receiver, metrics, log } = this.route;
    const reason = reasonOf(error, receiver);
    metrics.failures.inc({ receiver: receiver.name });
    metrics.failing.set({ receiver: receiver.name }, 1);
    if (reason !== this.trouble) log.warn({ reason }, `Cannot notify ${receiver.name}, and will keep trying.`);
    this.trouble = reason;
  }
}

const rest = (duration: number, signal: AbortSignal): Promise<void> =>
  sleep(duration, undefined, { signal }).catch(() => {});

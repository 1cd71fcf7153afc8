import { SECOND } from "../../plant/time.ts";

/** Spaces out one client's messages to a rate, after a burst of one second's worth. Keeps their order. */
export class Pace {
  private readonly perSecond: number;
  private readonly held: (() => void)[] = [];
  private allowance: number;
  private reckonedAt = performance.now();
  private timer?: NodeJS.Timeout;

  constructor(perSecond: number) {
    this.perSecond = perSecond;
    this.allowance = perSecond;
  }

  /** Gives false if the work has to wait. */
  run(work: () => void): boolean {
    if (this.held.length === 0 && (this.allowance >= 1 || this.refill() >= 1)) {
      this.allowance--;
      work();
      return true;
    }
    this.held.push(work);
    this.timer ??= this.schedule();
    return false;
  }

  private refill(): number {
    const now = performance.now();
    this.allowance = Math.min(this.allowance + ((now - this.reckonedAt) / SECOND) * this.perSecond, this.perSecond);
    this.reckonedAt = now;
    return this.allowance;
  }

  private schedule(): NodeJS.Timeout {
    return setTimeout(() => this.release(), SECOND / this.perSecond).unref();
  }

  private release(): void {
    const due = this.held.splice(0, Math.floor(this.refill()));
    this.allowance -= due.length;
    this.timer = this.held.length > 0 ? this.schedule() : undefined;
    for (const work of due) work();
  }
}

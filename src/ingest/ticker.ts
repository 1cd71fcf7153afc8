import { SECOND } from "../plant/time.ts";
import type { ClockState } from "./clock.ts";
import type { Tick } from "./log.ts";

const TICK_EVERY = 30 * SECOND;
/** A step closes only once the wait has passed, not as it ends. */
const JUST_AFTER = 100;
/** The longest delay that a timer takes. */
const MAX_DELAY = 2 ** 31 - 1;

const newestReading = ({ lastHeard }: ClockState): number => Math.max(...Object.values(lastHeard));

/** Carries one plant's time on by the wall time that passes while its readings bring nothing newer. */
export class Ticker {
  private readonly firstDelay: number;
  private readonly emit: (tick: Tick) => void;
  private newest = Number.NEGATIVE_INFINITY;
  private timer?: NodeJS.Timeout;

  /** `wait` is the plant's wait for stragglers, in milliseconds. */
  constructor(wait: number, emit: (tick: Tick) => void) {
    this.firstDelay = Math.min(wait + JUST_AFTER, MAX_DELAY);
    this.emit = emit;
  }

  /** Goes on from the stored time, so that the time for which the service was down never counts. */
  start(clock: ClockState): void {
    this.newest = newestReading(clock);
    if (clock.now !== null) this.countFrom(clock.now);
  }

  /** Counts from the newest reading, not from the last tick, so that ticks that ran ahead do not stay ahead. */
  follow(clock: ClockState): void {
    const newest = newestReading(clock);
    if (newest <= this.newest) return;
    this.newest = newest;
    this.countFrom(newest);
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  private countFrom(plantTime: number): void {
    // The monotonic clock, because setting the computer's time is no silence.
    const since = performance.now();
    const tick = (): void => {
      this.timer = setTimeout(tick, TICK_EVERY);
      this.emit({ tick: plantTime + Math.round(performance.now() - since) });
    };
    clearTimeout(this.timer);
    this.timer = setTimeout(tick, this.firstDelay);
  }
}

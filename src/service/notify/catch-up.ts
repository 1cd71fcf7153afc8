import type { Plant } from "../../plant/plant.ts";
import { DAY } from "../../plant/time.ts";
import { STEP } from "../../twin/align.ts";
import type { Store } from "../store/data-folder.ts";
import type { Pace } from "./pace.ts";

/** Tells whether a plant's twin is working through the past, where what it finds may be over already. */
export class CatchUp {
  private readonly plant: Plant;
  private readonly store: Store;
  private readonly pace: Pace;
  private lastEvent = performance.now();
  private waitingSince?: number;

  constructor(plant: Plant, store: Store, pace: Pace) {
    this.plant = plant;
    this.store = store;
    this.pace = pace;
  }

  sawEvent(): void {
    this.lastEvent = performance.now();
  }

  /** Never true for long, because a late page is better than none from a twin that is stuck or stays behind. */
  isWorthWaiting(): boolean {
    const now = performance.now();
    this.waitingSince ??= now;
    const patience = this.patience();
    if (patience && now - this.lastEvent < patience.quiet && now - this.waitingSince < patience.most) return true;
    this.waitingSince = undefined;
    return false;
  }

  private patience(): Pace["behindLog"] | undefined {
    const { name, wait } = this.plant;
    // A store without events may be about to be filled, so its lack of alarms is no all-clear yet.
    const nextStepCloses = (this.store.history.newest(name) ?? Number.NEGATIVE_INFINITY) + STEP + wait * DAY;
    const { now } = this.store.log.clock(name);
    if (now !== null && now > nextStepCloses) return this.pace.behindLog;
    return Date.now() > nextStepCloses ? this.pace.behindWall : undefined;
  }
}

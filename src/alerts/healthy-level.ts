import { DAY } from "../plant/time.ts";

/** What is normal for a quantity on this plant. */
export interface HealthyLevel {
  level: number;
  /** Its usual distance from the level, as a share. */
  scatter: number;
  time: number;
}

const FOLLOWING = 2 * DAY;
const SCATTER_MEMORY = 4 * DAY;
/** Shares in a day. The level may not follow a slow poisoning down, but a change for good must become normal in the end. */
const FASTEST_FALL = 0.02;
const FALL_IN_ALERT = 0.005;
const FASTEST_RISE = 0.1;

/** Until the plant has shown its own scatter, it is guessed from how well the model fits. */
export function newHealthyLevel(level: number, time: number, roughness: number): HealthyLevel {
  return { level, scatter: Math.min(0.2, 0.04 * roughness), time };
}

export function follow(healthy: HealthyLevel, value: number, time: number, inAlert: boolean): void {
  const elapsed = Math.min(time - healthy.time, DAY);
  const departure = healthy.level > 0 ? value / healthy.level - 1 : 0;
  const [fall, rise] = [inAlert ? FALL_IN_ALERT : FASTEST_FALL, FASTEST_RISE].map((rate) => (rate * elapsed) / DAY);
  healthy.level *= 1 + Math.max(-fall, Math.min(rise, (departure * elapsed) / FOLLOWING));
  // Clipped, so that the start of an incident does not teach that incidents are usual.
  const clipped = Math.min(Math.abs(departure), 2 * healthy.scatter + 0.01);
  if (!inAlert) healthy.scatter += (elapsed / SCATTER_MEMORY) * (1.25 * clipped - healthy.scatter);
  healthy.time = time;
}

/** The loss that is worth an alert: `least`, or more on a plant whose estimate wanders. */
export function alarmingLoss({ scatter }: HealthyLevel, least: number): number {
  return Math.min(0.7, Math.max(least, 4 * scatter));
}

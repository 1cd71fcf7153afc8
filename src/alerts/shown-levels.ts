import type { PlantModel } from "../model/plant-model.ts";
import type { TwinEvent } from "../plant/events.ts";
import type { Assessment } from "../twin/assessment.ts";
import { ESTIMATES } from "../twin/respirometer/report.ts";
import type { HealthyLevel } from "./healthy-level.ts";
import type { RespirometerLevels } from "./toxicity/in-respirometer.ts";
import { CAPACITY, GROWTH } from "./toxicity/in-tanks.ts";

/** Adds the healthy level to an estimate that has one. The tanks' are kept at the reference temperature, and shown at the plant's. */
export function withHealthyLevel(
  event: TwinEvent,
  { process }: PlantModel,
  { levels, respirometer }: { levels: Record<string, HealthyLevel>; respirometer: { levels: RespirometerLevels } },
  assessment?: Assessment,
): TwinEvent {
  if (event.type !== "estimate") return event;
  const { nitrifierGrowth, nitrification } = process.roles;
  const { parameter } = event;
  const healthy = new Map([
    [nitrifierGrowth, levels[GROWTH]],
    [nitrification, levels[CAPACITY]],
    [ESTIMATES.theta1, respirometer.levels.heterotrophs],
    [ESTIMATES.theta4, respirometer.levels.nitrifiers],
  ]).get(parameter);
  const factor = assessment ? assessment.nitrifiers?.shown[parameter] : 1;
  return healthy && factor ? { ...event, healthy: Number((healthy.level * factor).toPrecision(6)) } : event;
}

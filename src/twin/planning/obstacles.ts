import { constantIn, plateausOf, readyAt } from "./acclimatising-model.ts";
import type { DosedPlant } from "./dosed-plant.ts";
import { type Bounds, MARGIN } from "./dosing-problem.ts";
import type { Outcome } from "./outcome.ts";

export const LIMIT_NAMES = ["dose", "effluentCOD", "discharged", "excessSludge", "biomass"] as const;
export type LimitName = (typeof LIMIT_NAMES)[number];

/** The limits that are passed, were each tighter by `share`. */
function passed(outcome: Outcome, bounds: Bounds, share: number): LimitName[] {
  return LIMIT_NAMES.filter((name) => {
    const [amount, limit] = [name === "dose" ? Math.max(0, ...outcome.doses) : outcome[name], bounds[name]];
    if (limit === undefined) return false;
    return name === "biomass" ? amount < limit * (1 + share) : amount > limit * (1 - share);
  });
}

export const brokenLimits = (outcome: Outcome, bounds: Bounds): LimitName[] => passed(outcome, bounds, 0);
export const limitsReached = (outcome: Outcome, bounds: Bounds): LimitName[] => passed(outcome, bounds, 3 * MARGIN);

/** Eqs. 11 and 13 at full speed, as if S1 and S2 were in excess whenever the plant reacts. No schedule is faster. */
export function fewestDays(plant: DosedPlant): number {
  const { model } = plant;
  const [now, goal, plateaus] = [plant.opening(), readyAt(model), plateausOf(model)];
  const odds = (K_S1: number): number => (constantIn(model, "K_S1_0") - K_S1) / (K_S1 - plateaus.K_S1);
  const falling = Math.log(odds(goal.K_S1) / odds(now.K_S1.value));
  const rising = Math.log((plateaus.K_I - now.K_I.value) / (plateaus.K_I - goal.K_I));
  const needed = Math.max(
    now.K_S1.value > goal.K_S1 ? falling / (constantIn(model, "a") * constantIn(model, "K_S1_acc_max")) : 0,
    now.K_I.value < goal.K_I ? rising / constantIn(model, "c") : 0,
  );
  const phases = model.plant.cycle?.phases ?? [{ phase: "react", for: 1 }];
  const lasting = (own: typeof phases): number => own.reduce((sum, phase) => sum + phase.for, 0);
  return needed && (needed * lasting(phases)) / lasting(phases.filter(({ phase }) => !RESTING.includes(phase)));
}

const RESTING = ["settle", "draw", "idle"];

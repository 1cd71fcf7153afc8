import { sum } from "../../estimator/fit/statistics.ts";
import { type Affinities, readyAt } from "./acclimatising-model.ts";
import type { Day, DosedPlant } from "./dosed-plant.ts";

/** What a schedule comes to over its own days. Amounts are in g for each m3 of tank. */
export interface Outcome {
  doses: number[];
  surfactant: number;
  discharged: number;
  excessSludge: number;
  oxygen: number;
  /** The highest, in mg/l. */
  effluentCOD: number;
  /** The least after any day, in mg COD/l. */
  biomass: number;
  /** Until the sludge is ready. Null if it is not by the schedule's end. */
  days: number | null;
  /** The start, and then the end of each day. */
  course: Day[];
}

export const isReady = ({ K_S1, K_I }: Day, goal: Affinities): boolean =>
  K_S1.value <= goal.K_S1 && K_I.value >= goal.K_I;

export function outcomeOf(plant: DosedPlant, doses: number[]): Outcome {
  const days = plant.run(doses);
  const course = [plant.opening(), ...days];
  const end = days.at(-1);
  const goal = readyAt(plant.model);
  const ready = course.findIndex((day) => isReady(day, goal));
  return {
    doses,
    surfactant: sum(doses),
    discharged: end?.discharged.value ?? 0,
    excessSludge: end?.excessSludge.value ?? 0,
    oxygen: end?.oxygen.value ?? 0,
    effluentCOD: Math.max(0, ...days.map(({ effluentCOD }) => effluentCOD.value)),
    biomass: Math.min(...(end ? days : course).map(({ biomass }) => biomass.value)),
    days: ready < 0 ? null : ready,
    course,
  };
}

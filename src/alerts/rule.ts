import type { PlantModel } from "../model/plant-model.ts";
import type { AlertEvent, AlertKind } from "../plant/events.ts";
import type { Assessment } from "../twin/assessment.ts";
import { follow, type HealthyLevel, newHealthyLevel } from "./healthy-level.ts";
import type { Verdict } from "./life-cycle.ts";

/** What the rules remember, and may ask. */
export interface RuleContext {
  model: PlantModel;
  levels: Record<string, HealthyLevel>;
  /** By parameter: the furthest that acclimatisation has come. */
  progress: Record<string, { best: number; time: number }>;
  /** The open alert of a kind, on this subject or on any. */
  firing(kind: AlertKind, subject?: string): AlertEvent | undefined;
}

export type Rule = (assessment: Assessment, context: RuleContext) => Verdict[];

export const percent = (share: number): string => `${Math.round(100 * share)} %`;

export const figure = (value: number): string => String(Number(value.toPrecision(value < 100 ? 2 : 3)));

/** How far a value is under its healthy level, which learns from it. */
export function lossOf(
  levels: RuleContext["levels"],
  name: string,
  value: number,
  { time, roughness }: Pick<Assessment, "time" | "roughness">,
  inAlert: boolean,
): [number, HealthyLevel] {
  levels[name] ??= newHealthyLevel(value, time, roughness);
  follow(levels[name], value, time, inAlert);
  return [1 - value / levels[name].level, levels[name]];
}

/** The faulty sensor that the model cannot do without: one that drives it, or the last of `probes`. */
export function badSupport({ faults, drivers }: Assessment, probes: string[]): string | undefined {
  // A clipped probe is no liar: it says that things are at least this bad.
  const bad = faults.filter(({ cause }) => cause !== "clipped").map(({ sensor }) => sensor);
  return (
    drivers.find((name) => bad.includes(name)) ?? (probes.every((name) => bad.includes(name)) ? probes[0] : undefined)
  );
}

/** The sensors whose `measures` starts with `place`. */
export function probesIn({ plant }: PlantModel, place = ""): string[] {
  return [...plant.sensors.values()].filter(({ measures }) => measures?.startsWith(place)).map(({ name }) => name);
}

import { concatMap, type OperatorFunction } from "rxjs";
import type { PlantModel } from "../model/plant-model.ts";
import type { TwinEvent } from "../plant/events.ts";
import type { Assessment } from "../twin/assessment.ts";
import type { Findings } from "../twin/twin.ts";
import { type Alarms, advanceAlarm, keyOf, type Verdict } from "./life-cycle.ts";
import { acclimatisation, aeration, CAPACITY, effluent, GROWTH, type RuleContext, toxicity } from "./process-rules.ts";
import { sensorVerdicts } from "./sensor-rules.ts";

export interface AlertState extends Pick<RuleContext, "levels" | "progress"> {
  alarms: Alarms;
}

export const newAlertState = (): AlertState => ({ alarms: {}, levels: {}, progress: {} });

/** Passes the twin's events on, and adds the alerts that its findings call for. */
export function alerts(model: PlantModel, state: AlertState): OperatorFunction<Findings, TwinEvent> {
  const { name, timezone, sensors } = model.plant;
  return concatMap(({ events, assessment }) => {
    if (assessment.state === "learning") Object.assign(state, { levels: {}, progress: {} });
    const isFiring: RuleContext["isFiring"] = (kind, subject) =>
      Boolean(state.alarms[keyOf({ kind, subject })]?.firing);
    const context = { timezone, levels: state.levels, progress: state.progress, isFiring };

    const verdicts = sensorVerdicts(assessment, context, [...sensors.keys()]);
    // Only a twin that knows the plant, and is following it, may judge the process.
    if (assessment.state === "tracking") {
      verdicts.push(...[toxicity, aeration, acclimatisation, effluent].flatMap((rule) => rule(assessment, context)));
      verdicts.push(...noLongerWatched(state.alarms, verdicts));
    }
    const raised = verdicts.flatMap((verdict) => advanceAlarm(state.alarms, name, assessment.time, verdict));
    return [...events.map((event) => withHealthyLevel(event, model, state, assessment)), ...raised];
  });
}

/** A changed plant file can take away the subject of an open alert. */
function noLongerWatched(alarms: Alarms, verdicts: Verdict[]): Verdict[] {
  const judged = new Set(verdicts.map(keyOf));
  return Object.entries(alarms).flatMap(([key, { firing }]) => {
    if (!firing || judged.has(key)) return [];
    return {
      ...firing,
      finding: "normal",
      allClear: "The plant file no longer watches this.",
      onDelay: 0,
      offDelay: 0,
    };
  });
}

/** The levels are kept at the reference temperature, and estimates are at the plant's. */
function withHealthyLevel(
  event: TwinEvent,
  { process }: PlantModel,
  { levels }: AlertState,
  { nitrifiers }: Assessment,
): TwinEvent {
  if (event.type !== "estimate" || !nitrifiers) return event;
  const { nitrifierGrowth, nitrification } = process.roles;
  const healthy =
    levels[event.parameter === nitrifierGrowth ? GROWTH : event.parameter === nitrification ? CAPACITY : ""];
  const shown = nitrifiers.shown[event.parameter];
  return healthy && shown ? { ...event, healthy: Number((healthy.level * shown).toPrecision(6)) } : event;
}

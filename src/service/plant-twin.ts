import { type OperatorFunction, pipe } from "rxjs";
import { type AlertState, alerts, newAlertState } from "../alerts/alerts.ts";
import type { LogEntry } from "../ingest/log.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { TwinEvent } from "../plant/events.ts";
import { newTwinState, type TwinState, twin } from "../twin/twin.ts";

/** Raise it with any change to the shape of PlantState, and migrate the older shapes. */
export const STATE_VERSION = 1;

/** Plain data. Between two log entries it is a checkpoint: starting from it equals never having stopped. */
export interface PlantState {
  twin: TwinState;
  alerts: AlertState;
}

export function newPlantState(): PlantState {
  return { twin: newTwinState(), alerts: newAlertState() };
}

/** From a plant's log to its events. Live running, recovery and replay all go through here. */
export function watchPlant(model: PlantModel, state: PlantState): OperatorFunction<LogEntry, TwinEvent> {
  return pipe(twin(model, state.twin), alerts(model, state.alerts));
}

/** For a changed plant or model file: keeps the clock, the open alerts and the respirometer's sludge, and learns the rest again. */
export function carryOver({ twin, alerts }: PlantState): PlantState {
  const { align, respirometer } = twin;
  const open = align.open
    .filter(({ time }) => align.closed === null || time > align.closed)
    .sort((a, b) => a.time - b.time);
  return {
    twin: { ...newTwinState(), align: { ...align, running: false, open }, respirometer },
    alerts: { ...alerts, levels: {}, progress: {} },
  };
}

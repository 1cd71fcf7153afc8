/** What the twin tells the world. `time` is ISO 8601 in UTC: the moment in the data at which the twin knew it. */
export type TwinEvent = EstimateEvent | ForecastEvent | FitEvent | StatusEvent | StructureEvent | AlertEvent;

export interface EstimateEvent {
  type: "estimate";
  time: string;
  /** A tracked parameter, or `load`, `<tank>.kLa`, `nitrification_capacity`. */
  parameter: string;
  value: number;
  /** The 95 % interval. */
  low: number;
  high: number;
  unit: string;
  identifiable: boolean;
  /** The plant's own healthy level, once it is learnt, where an alert watches this estimate. */
  healthy?: number;
}

export interface ForecastEvent {
  type: "forecast";
  time: string;
  /** A sensor, or a quantity that has a limit. */
  sensor: string;
  minutes: number;
  value: number;
  low: number;
  high: number;
  /** From the process model alone. */
  modelValue: number;
  /** Recent error at this lead over that of assuming no change. Under 1, the forecast helps. */
  score?: number;
}

/** A sensor's newest reading beside the twin's value for it, in the sensor's unit. */
export interface FitEvent {
  type: "fit";
  time: string;
  sensor: string;
  /** Null where the step brought no reading that the twin could use. */
  measured: number | null;
  modelled: number;
}

/** Sent when the twin's way of running changes. */
export interface StatusEvent {
  type: "status";
  time: string;
  state: "waiting" | "learning" | "tracking" | "model-only";
  message: string;
}

export interface StructureEvent {
  type: "structure";
  time: string;
  selected: string;
  previous: string | null;
  /** For each candidate, the recent log-likelihood of the readings, less 5 for each tracked parameter. The best has 0. */
  evidence: Record<string, number>;
}

export type AlertKind = "toxicity" | "sensor" | "aeration" | "effluent" | "acclimatisation";
export type Severity = "warning" | "critical";

export interface AlertEvent {
  type: "alert";
  time: string;
  /** The same when it fires and when it resolves. */
  id: string;
  kind: AlertKind;
  state: "firing" | "resolved";
  severity: Severity;
  /** The sensor, tank or quantity that it is about. */
  subject: string;
  message: string;
}

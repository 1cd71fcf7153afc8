import type { ActionRequest } from "./action.ts";
import type { Protection, ProtectiveOption } from "./protection.ts";

/** What the twin tells the world. `time` is ISO 8601 in UTC: the moment in the data at which the twin knew it. */
export type TwinEvent =
  | EstimateEvent
  | ForecastEvent
  | FitEvent
  | StatusEvent
  | StructureEvent
  | RespirogramEvent
  | AlertEvent
  | AlarmEvent
  | AdviceEvent
  | ActionEvent;

export const EVENT_TYPES = [
  "estimate",
  "forecast",
  "fit",
  "status",
  "structure",
  "respirogram",
  "alert",
  "alarm",
  "advice",
  "action",
] as const satisfies TwinEvent["type"][];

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

/** Concentrations are in mg/l of oxygen, and times in minutes. A figure that the curve does not give is null. */
export interface RespirogramEvent {
  type: "respirogram";
  time: string;
  kind: "calibration" | "sample";
  injected: string;
  structure: "double-monod" | "single-monod" | "unusable";
  /** Why it is unusable. */
  fault?: string;
  theta1: number | null;
  theta2: number | null;
  theta3: number | null;
  theta4: number | null;
  theta5: number | null;
  theta6: number | null;
  /** Of what was injected, before its dilution in the vessel. */
  stBOD: number | null;
  /** In 1/d, where the plant file gives the vessel's biomass. */
  mu_max_H: number | null;
  mu_max_A: number | null;
  /** In 1/min. */
  kLa: number | null;
  baseline: number | null;
  peak: { slope: number; height: number; area: number } | null;
  /** In %, against the calibration before. */
  inhibition: { slope: number; height: number; area: number } | null;
  /** The paper's criteria for each structure, and its ratio of the two AICs. */
  criteria: {
    single: { meanSquare: number; aic: number; runs: number };
    double: { meanSquare: number; aic: number; runs: number };
    aicRatio: number;
  } | null;
  /** At most 120 points. `fitted` is empty where there is no fit. */
  curve: { minutes: number[]; measured: number[]; fitted: number[] };
}

export type AlertKind = "toxicity" | "bypass" | "sensor" | "aeration" | "effluent" | "acclimatisation";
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
  /** An operator has shelved this kind of alert on this subject, so no one is told of it. */
  shelved?: true;
  /** When a `toxicity` alert fires: who is hit, with the share of activity lost, since when, and how that is known. */
  toxicity?: { hit: { population: Population; loss: number }[]; since: string; evidence: string[] };
}

export type Population = "nitrifiers" | "heterotrophs";

/** After ISA-18.2. `returned` is over but unacknowledged, and `suppressed` rests on a bad sensor and has not fired. */
export type AlarmState = "unacknowledged" | "acknowledged" | "returned" | "shelved" | "suppressed" | "normal";

/** A step in an alert's handling. The newest for each id, unless it is `normal`, makes the alarm list. */
export interface AlarmEvent extends Pick<AlertEvent, "id" | "kind" | "severity" | "subject" | "message"> {
  type: "alarm";
  time: string;
  state: AlarmState;
  change: "raised" | "resolved" | "acknowledged" | "shelved" | "unshelved" | "suppressed" | "reminder" | "updated";
  by?: string;
  note?: string;
  /** When the shelving ends. */
  until?: string;
}

/** The plant's protective actions side by side. Sent with a `bypass` alert, and again when the evidence changes. */
export interface AdviceEvent {
  type: "advice";
  time: string;
  /** The id of the `bypass` alert. */
  alert: string;
  advised: Protection;
  /** In mg N/l. */
  ammoniumLimit: number;
  options: ProtectiveOption[];
  assumptions: string[];
}

/** The audit trail: what an operator did, with the wall time, and why it had no effect if it had none. */
export type ActionEvent = { type: "action"; time: string; at: string; refused?: string } & ActionRequest;

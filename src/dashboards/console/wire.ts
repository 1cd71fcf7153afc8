// What /api/v1 answers, beside the twin's events. Fields may be added, and never renamed or removed.
import type { SeriesKind } from "../../history/points.ts";
import type { AlarmEvent, StatusEvent } from "../../plant/events.ts";
import type { Quality } from "../../plant/reading.ts";

export type Role = "viewer" | "operator";

export interface Session {
  /** Null where the console has no logins. */
  user: string | null;
  role: Role;
  /** What is shown is a recording: it takes no actions, and is never stale. */
  recording: boolean;
}

export interface SensorSummary {
  name: string;
  unit: string;
  /** Null for an input. */
  measures: string | null;
}

/** A plant as the fleet's list shows it. */
export interface PlantSummary {
  name: string;
  timezone: string;
  /** The time of the newest event. */
  newest: string | null;
  sensors: SensorSummary[];
  status: StatusEvent | null;
  alarms: AlarmEvent[];
}

/** A flow in m3/d, or the name of the sensor that gives it. */
export type Flow = number | string;

export interface SensorDetail extends SensorSummary {
  /** The tank or other place where it stands, if the plant file tells. */
  place: string | null;
  /** What it reads, such as `S_NH`, `flow` or `air`. */
  quantity: string | null;
  range: [low: number, high: number] | null;
  /** In its own unit. The effluent's limit also stands on the last tank's probe of the same solute. */
  limit: number | null;
  /** Seconds between readings, where the plant file gives them. */
  every: number | "irregular" | "on-change" | null;
}

/** A plant as its file describes it. Volumes are in m3. */
export interface PlantDetail extends PlantSummary {
  /** The time of the oldest event. */
  oldest: string | null;
  sensors: SensorDetail[];
  tanks: { name: string; volume: number; aerated: boolean; feed: number | null }[];
  recycles: { from: string; to: string; flow: Flow }[];
  influent: { flow: Flow | null } | null;
  settler: { return: Flow | null } | null;
  /** Whether it is a sequencing batch reactor. */
  batch: boolean;
  respirometer: { volume: number } | null;
  protection: { calamityBasin: number | null; sludgeStorage: number | null; bypass: boolean };
  limits: { quantity: string; limit: number; unit: string }[];
}

export interface SeriesAnswer {
  /** The buckets' width. */
  seconds: number;
  series: { kind: SeriesKind; name: string; time: string[]; low: number[]; high: number[] }[];
}

export interface ReadingsAnswer {
  /** Plant time. */
  now: string | null;
  readings: { sensor: string; time: string; value: number; quality: Quality }[];
  /** False where these are each sensor's newest, and true where they are all since the last message. */
  complete: boolean;
}

export interface RejectionSummary {
  plant: string | null;
  sensor: string | null;
  reason: string;
  count: number;
  example: string;
  last: string;
}

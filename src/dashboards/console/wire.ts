// What /api/v1 answers, beside the twin's events. Fields may be added, and never renamed or removed.

export interface SensorSummary {
  name: string;
  unit: string;
  /** Null for an input. */
  measures: string | null;
}

export interface PlantSummary {
  name: string;
  timezone: string;
  /** The time of the newest event. */
  newest: string | null;
  sensors: SensorSummary[];
}

export interface RejectionSummary {
  plant: string | null;
  sensor: string | null;
  reason: string;
  count: number;
  example: string;
  last: string;
}

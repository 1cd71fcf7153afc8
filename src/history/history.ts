import type { AlarmEvent, TwinEvent } from "../plant/events.ts";

/** The messages that were turned away for one reason. */
export interface Rejection {
  plant: string | null;
  sensor: string | null;
  reason: string;
  count: number;
  /** The newest of them, shortened. The text comes from outside. */
  example: string;
  /** Wall time of the newest, in milliseconds since 1970 UTC. */
  last: number;
}

export interface EventQuery {
  /** Both ends are included. */
  from?: number;
  to?: number;
  types?: TwinEvent["type"][];
  limit?: number;
}

/** What the twins have said, and what ingest has turned away. */
export interface History {
  /** In time order. With a limit, the newest ones. */
  events(plant: string, query: EventQuery): TwinEvent[];
  /** The time of the newest event. */
  newest(plant: string): number | undefined;
  /** The time of the oldest. */
  oldest(plant: string): number | undefined;
  /** The alarm list: the newest step of each alarm that is not back to normal, the oldest first. */
  alarms(plant: string): AlarmEvent[];
  rejections(): Rejection[];
}

import type { ActionRequest } from "../../../plant/action.ts";
import type { PlantDetail } from "../wire.ts";
import type { LocalTime } from "./local-time.ts";
import type { PlantRecord } from "./record/plant-record.ts";

type Unsigned<T> = T extends unknown ? Omit<T, "by"> : never;

/** An action as the page sends it. The server signs it. */
export type Order = Unsigned<ActionRequest>;

/** What a screen draws: a plant at one moment, live or replayed. */
export interface Scene {
  plant: PlantDetail;
  record: PlantRecord;
  time: LocalTime;
  now: number;
  /** What the charts span. */
  from: number;
  to: number;
  zoom?(from: number, to: number): void;
  /** Absent for a viewer, in a replay, and without a connection. */
  act?(order: Order): Promise<void>;
}

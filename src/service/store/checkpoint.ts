import type { TwinEvent } from "../../plant/events.ts";

/** A twin's state between two entries of its log. */
export interface Snapshot {
  version: number;
  /** Of the plant file, the model and the layout of the state. */
  fingerprint: string;
  state: Uint8Array;
}

export interface Checkpoint extends Snapshot {
  /** Of the last entry that the state has taken in. */
  offset: number;
}

/** Where the twins' work is kept. */
export interface Results {
  checkpoint(plant: string): Promise<Checkpoint | undefined>;
  /** No event is lost or repeated, wherever this is cut short. `causes` has the offset that brought each about. */
  commit(plant: string, events: TwinEvent[], checkpoint: Checkpoint, causes: number[]): Promise<void>;
}

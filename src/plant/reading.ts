/** What the source says of a value. The twin uses none that is `bad`. */
export type Quality = "good" | "uncertain" | "bad";

export interface Reading {
  sensor: string;
  /** When it was measured or sampled, in milliseconds since 1970 UTC. */
  time: number;
  /** Finite, and in the unit that the plant file gives the sensor. */
  value: number;
  quality: Quality;
}

export interface Reading {
  /** Its name in the plant file. */
  sensor: string;
  /** When it was measured or sampled, in milliseconds since 1970 UTC. */
  time: number;
  /** In the unit that the plant file gives the sensor. */
  value: number;
  /** By default `good`. One that is `bad` is not used. */
  quality?: "good" | "uncertain" | "bad";
}

/** Carries the plant's time on while no readings come. The twin reads no clock, so only thus does it see silence. */
export interface Tick {
  /** In milliseconds since 1970 UTC. */
  tick: number;
}

import type { Incident } from "./incidents.ts";
import type { Pattern } from "./patterns.ts";

/** A plant and what happens to it. Durations are in milliseconds. */
export interface Scenario {
  about: string;
  /** The path of the plant file, which is all that the twin is told. */
  plantFile: string;
  duration: number;
  /** How long the plant has run before the start, so that it is in its daily rhythm. */
  runIn: number;
  /** The time between readings. */
  every: number;
  /** For sensors that report more slowly, a multiple of `every`. */
  slower?: Record<string, number>;
  /** By input sensor. One that is left out stays at its typical value. */
  inputs: Record<string, Pattern>;
  incidents: Incident[];
}

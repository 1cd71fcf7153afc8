/** The protective actions of Vanrolleghem et al. (1996), Table 1, the best first. */
export const PROTECTIONS = ["calamity-basin", "sludge-storage", "bypass", "none"] as const;

export type Protection = (typeof PROTECTIONS)[number];

/** What the twin expects of one course of action. */
export interface Outcome {
  /** The highest ammonium in the effluent, in mg N/l. */
  peakAmmonium: number;
  /** What goes to the river without treatment, in kg. */
  untreatedCod: number;
  untreatedNitrogen: number;
  /** Until ammonium and the nitrifiers are back near where they would have been. Null if that is not in sight. */
  daysToRecover: number | null;
  /** Until the calamity basin is full. Null where it is not used, or does not fill. */
  basinHours: number | null;
}

export interface ProtectiveOption extends Outcome {
  action: Protection;
  /** The latest start that keeps ammonium under its limit. Null where no start does, or none is needed. */
  actBy: string | null;
}

/** A change to try from the present state. */
export interface WhatIf {
  /** How long the change lasts. */
  hours: number;
  /** Factors on the air supply and on the influent's flow. */
  air?: number;
  flow?: number;
  divert?: Protection;
  /** How long a toxic load that is under way lasts, from its start. */
  loadHours?: number;
}

export interface WhatIfAnswer {
  times: string[];
  /** The effluent's ammonium, each quantity that has a limit, and each probe's. */
  quantities: { name: string; unit: string; limit?: number; unchanged: number[]; changed: number[] }[];
  /** Absent for a model without ammonium. */
  outcomes?: { unchanged: Outcome; changed: Outcome };
  assumptions: string[];
}

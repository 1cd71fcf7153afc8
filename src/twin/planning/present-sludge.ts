import type { RespirogramEvent, TwinEvent } from "../../plant/events.ts";
import { InputError } from "../../plant/input-error.ts";
import type { Planning } from "../../plant/planning.ts";
import type { RespirometerSettings } from "../../plant/respirometer.ts";
import { DAY, MINUTE } from "../../plant/time.ts";
import { type Belief, firstBelief } from "../respirometer/belief.ts";

/** Vanrolleghem et al. (1996), in 1/d and mg/l. The aeration is illustrative. */
const OF_1996 = { mu_max_H: 6.5, mu_max_A: 0.32, X_H: 1000, X_A: 250, kLa: 576, belowSaturation: 0.5 };
const PER_MINUTE = MINUTE / DAY;

export interface PresentSludge {
  sludge: Belief;
  /** The injection that it was measured by, if it was. */
  injected?: string;
  notes: string[];
}

/** From the newest calibration that showed both populations. Without a twin's `events`, from the plant file. */
export function presentSludge(
  settings: RespirometerSettings,
  given: Planning["calibration"],
  events?: TwinEvent[],
): PresentSludge {
  const fitted = (events ?? []).filter(
    (event): event is RespirogramEvent =>
      event.type === "respirogram" && event.kind === "calibration" && event.structure !== "unusable",
  );
  if (events && fitted.length === 0) throw new InputError("The twin has fitted no calibration yet. Let it run first.");
  const newest = fitted.findLast(({ structure }) => structure === "double-monod");
  const notes: string[] = [];
  if (events && newest !== fitted.at(-1))
    notes.push(
      `The newest calibration shows no nitrifiers, so the dose is for ${newest ? "the last sludge that had them" : "the plant file's sludge"}.`,
    );

  const { Y_H, Y_A, X_H = OF_1996.X_H, X_A = OF_1996.X_A } = settings.sludge;
  const { mu_max_H = OF_1996.mu_max_H, mu_max_A = OF_1996.mu_max_A, kLa = OF_1996.kLa } = given;
  const transfer = newest?.kLa ?? kLa * PER_MINUTE;
  const baseline = newest?.baseline ?? given.baseline ?? settings.oxygenSaturation - OF_1996.belowSaturation;
  const values = {
    // Eq. 6 of the paper.
    theta1: newest?.theta1 ?? (mu_max_H * PER_MINUTE * (1 - Y_H) * X_H) / Y_H,
    theta4: newest?.theta4 ?? (mu_max_A * PER_MINUTE * (4.57 - Y_A) * X_A) / Y_A,
    ...(newest?.theta3 && newest.theta6 && { theta3: newest.theta3, theta6: newest.theta6 }),
    transfer,
    OUR_end: transfer * (settings.oxygenSaturation - baseline),
  };
  return { sludge: firstBelief(settings, values), injected: newest?.injected, notes };
}

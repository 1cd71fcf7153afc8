import type { Plant } from "../plant/plant.ts";
import { signalOf } from "../plant/respirometer.ts";
import { HOUR, localTime } from "../plant/time.ts";
import { FAULTS, type Fault } from "../twin/respirometer/faults.ts";
import type { Trial } from "../twin/respirometer/respirometer.ts";

/** What the respirometer's own curves say of it. */
export interface InstrumentState {
  /** By kind of injection: the faults in a row. */
  runs: Partial<Record<Trial["kind"], { fault: Fault; count: number; since: number }>>;
  /** The last calibration, and the usual time between two. */
  last: number | null;
  pause: number | null;
}

export const newInstrumentState = (): InstrumentState => ({ runs: {}, last: null, pause: null });

/** One odd curve is no fault. A sample may rightly show nothing, in rain or at night. */
const IN_A_ROW = {
  calibration: { gap: 3, stuck: 1, dry: 1, short: 2, misfit: 2 },
  sample: { gap: 4, stuck: 1, dry: 6, short: 6, misfit: 6 },
};
const FIRST_PAUSE = 8 * HOUR;

export function noteTrial(state: InstrumentState, { kind, injected, fault }: Trial): void {
  const run = state.runs[kind];
  state.runs[kind] = fault && { fault, count: (run?.count ?? 0) + 1, since: run?.since ?? injected };
  if (fault !== "stuck")
    for (const [other, its] of Object.entries(state.runs))
      if (its?.fault === "stuck") delete state.runs[other as Trial["kind"]];
  if (kind !== "calibration") return;
  // One outage must not teach that outages are usual.
  const pause = state.last === null ? null : Math.min(injected - state.last, 2 * (state.pause ?? FIRST_PAUSE));
  Object.assign(state, { last: injected, pause: pause && Math.max(pause, 0.9 * (state.pause ?? 0)) });
}

/** By the sensor that it is about, or `respirometer`: what is wrong, or undefined where all is well. */
export function instrumentTroubles(
  { respirometer, timezone }: Plant,
  state: InstrumentState,
  time: number,
): Map<string, string | undefined> {
  const troubles = new Map<string, string | undefined>();
  if (!respirometer) return troubles;
  troubles.set("respirometer", undefined);
  const blind = "The influent is not being tested for toxicity";
  if (state.last !== null && time - state.last > 3 * (state.pause ?? FIRST_PAUSE) + HOUR)
    troubles.set(
      "respirometer",
      `The respirometer has run no calibration since ${localTime(state.last, timezone)}. ${blind}: check it.`,
    );
  for (const kind of ["sample", "calibration"] as const) {
    const run = state.runs[kind];
    if (!run || run.count < IN_A_ROW[kind][run.fault]) continue;
    const isPump = run.fault === "dry" || run.fault === "short";
    const subject =
      run.fault === "stuck" ? respirometer.oxygen : (isPump && signalOf(respirometer, kind)) || "respirometer";
    const check = isPump ? `the ${kind} pump and its supply` : "the probe, the stirrer and the aeration";
    troubles.set(
      subject,
      `In the respirometer's ${kind}s since ${localTime(run.since, timezone)}, ${FAULTS[run.fault]}. ${blind}: check ${check}.`,
    );
  }
  return troubles;
}

import type { InjectionKind } from "../../plant/respirometer.ts";
import type { Peak } from "./curve.ts";

/** One place in the instrument's round of injections. */
interface Slot {
  peak: Peak | null;
  seen: number;
  /** How unlike a calibration its recent curves have been. */
  unlikeness: number;
  /** The usual time until the next injection, in milliseconds. */
  pause: number | null;
}

export interface SequenceState {
  slots: Slot[];
  /** The slot and the time of the last injection. */
  at: number;
  last: number | null;
  calibration: number | null;
}

const ROUNDS_TO_DECIDE = 3;
const MEMORY = 6;
/** An injection is missed once this share of the usual pause has passed on top of it. */
const OVERDUE = 0.6;

export function newSequence(samplesPerCalibration: number): SequenceState {
  const slots = Array.from({ length: samplesPerCalibration + 1 }, () => ({
    peak: null,
    seen: 0,
    unlikeness: 0,
    pause: null,
  }));
  return { slots, at: 0, last: null, calibration: null };
}

/**
 * Tells calibrations from samples where no signal does. They take turns, and the calibrations are those that are
 * alike from round to round and need the oxygen of the known dose. `demandRatio` is the curve's demand over that.
 */
export function classify(state: SequenceState, injected: number, peak: Peak, demandRatio: number): InjectionKind {
  while (missed(state, injected) !== undefined);
  const before = state.slots[state.at];
  if (state.last !== null) before.pause = (before.pause ?? injected - state.last) * 0.8 + (injected - state.last) * 0.2;
  state.at = (state.at + 1) % state.slots.length;
  state.last = injected;

  const slot = state.slots[state.at];
  // Clipped, so that a poisoning, which changes the calibrations once, does not make them look like samples.
  const apart = (ratio: number, most: number): number => Math.min(most, Math.abs(Math.log(ratio))) || 0;
  if (slot.peak) {
    const change = apart(peak.area / slot.peak.area, 0.15) + apart(peak.height / slot.peak.height, 0.15);
    slot.unlikeness += (change + 0.15 * apart(demandRatio, 1) - slot.unlikeness) / Math.min(slot.seen, MEMORY);
  }
  Object.assign(slot, { peak, seen: slot.seen + 1 });

  if (state.slots.every(({ seen }) => seen >= ROUNDS_TO_DECIDE)) {
    const scores = state.slots.map(({ unlikeness }, i) => unlikeness / (i === state.calibration ? 2.5 : 1));
    state.calibration = scores.indexOf(Math.min(...scores));
  }
  return kindOf(state);
}

export const kindOf = ({ at, calibration }: SequenceState): InjectionKind =>
  at === calibration ? "calibration" : "sample";

/** Moves on past an injection that was due and showed nothing, and gives its time. */
export function missed(state: SequenceState, now: number): number | undefined {
  const { pause } = state.slots[state.at];
  if (state.last === null || !pause || now - state.last <= (1 + OVERDUE) * pause) return undefined;
  state.at = (state.at + 1) % state.slots.length;
  state.last += Math.round(pause);
  return state.last;
}

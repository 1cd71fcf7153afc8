import { DAY, MINUTE } from "../../plant/time.ts";
import type { Sample } from "./watch.ts";

/** What an aerator's switch has been saying. */
export interface AeratorState {
  offSince: number | null;
  /** Its longest rest of late. It fades. */
  longestRest: number;
  /** The least oxygen of this rest. */
  lowest: number;
  isContradicted: boolean;
}

/** Forgets the present rest. The aerator may have run while nothing was heard. */
export function loseTrack(state: AeratorState): void {
  Object.assign(state, newAeratorState(), { longestRest: state.longestRest });
}

export const newAeratorState = (): AeratorState => ({
  offSince: null,
  longestRest: 0,
  lowest: Number.POSITIVE_INFINITY,
  isContradicted: false,
});

/** In mg/l. */
const RISE = 0.7;
const OVERDUE = 10 * MINUTE;

/**
 * Since when a switch has been stuck at off, if it has: it rests longer than usual, and its tank's oxygen rises all the
 * same. A switch that is stuck at on needs no check of its own, as it shows as a loss of air.
 */
export function stuckOffSince(state: AeratorState, positions: Sample[], oxygen: Sample[]): number | undefined {
  for (const sample of [...positions, ...oxygen].sort((a, b) => a.time - b.time)) {
    const rest = sample.time - (state.offSince ?? sample.time);
    if (oxygen.includes(sample)) {
      if (state.offSince === null) continue;
      state.lowest = Math.min(state.lowest, sample.value);
      const isOverdue = state.longestRest > 0 && rest > state.longestRest + OVERDUE;
      state.isContradicted ||= isOverdue && sample.value > state.lowest + RISE;
    } else if (sample.value <= 0) state.offSince ??= sample.time;
    else if (state.offSince !== null) {
      const faded = state.longestRest * Math.exp(-rest / DAY);
      Object.assign(state, newAeratorState(), { longestRest: Math.max(faded, state.isContradicted ? 0 : rest) });
    }
  }
  return state.isContradicted ? Number(state.offSince) : undefined;
}

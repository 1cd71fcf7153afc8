import { DAY, MINUTE } from "../../plant/time.ts";
import type { Sample, SensorFault } from "./watch.ts";

/** How an influent sensor has dealt with zero. */
export interface StoppageState {
  first: number;
  time: number;
  /** Its mean while it is above zero. */
  usual: number;
  /** How many spells at zero it has had lately. */
  spells: number;
  spell: { since: number; isBelieved: boolean } | null;
}

export const newStoppageState = (time: number): StoppageState => ({
  first: time,
  time,
  usual: 0,
  spells: 0,
  spell: null,
});

/** Of the usual value. */
const NEXT_TO_NOTHING = 0.03;
const HABITUAL = 1.5;
const MEMORY = 7 * DAY;
const PATIENCE = 30 * MINUTE;

/**
 * A failed meter reads zero, and the ammonium that keeps coming would then read as poison. So zero is believed only of a
 * sensor that often reads it, as behind a pump. Doubting a true stop does no harm: the estimated load falls instead.
 */
export function believable(state: StoppageState, samples: Sample[]): Sample[] {
  return samples.filter(({ time, value }) => {
    const isZero = value <= NEXT_TO_NOTHING * state.usual;
    if (time < state.time) return !isZero || state.spells >= HABITUAL;
    const elapsed = time - state.time;
    state.time = time;
    state.spells *= Math.exp(-elapsed / MEMORY);
    if (!isZero) {
      state.usual += (value - state.usual) * (state.usual === 0 ? 1 : Math.min(1, elapsed / DAY));
      state.spell = null;
    } else if (!state.spell) {
      const isFirstDay = time - state.first < DAY;
      state.spell = { since: time, isBelieved: isFirstDay || state.spells >= HABITUAL };
      state.spells += isFirstDay ? 2 * HABITUAL : 1;
    }
    return state.spell?.isBelieved ?? true;
  });
}

export function stoppageFault({ spell }: StoppageState, sensor: string, now: number): SensorFault | undefined {
  if (!spell || spell.isBelieved || now - spell.since < PATIENCE) return undefined;
  return { sensor, cause: "zero", since: spell.since };
}

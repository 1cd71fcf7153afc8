import { DAY, MINUTE } from "../../plant/time.ts";
import type { Sample } from "./watch.ts";

/** A stretch of time in which the switch says the same. */
interface Spell {
  position: "on" | "off";
  since: number;
  /** The least oxygen since it last rose, and the most, with its time. */
  lowest: number;
  peak: { time: number; value: number };
  /** Since when the oxygen has said otherwise, and when it last did. */
  contradiction: { since: number; latest: number } | null;
  isUsual: boolean;
}

/** What an aerator's switch has been saying. */
export interface AeratorState {
  spell: Spell | null;
  /** Its longest spells of late. They fade. */
  longest: Record<Spell["position"], number>;
}

export const newAeratorState = (): AeratorState => ({ spell: null, longest: { on: 0, off: 0 } });

/** Forgets the present spell. The aerator may have switched while nothing was heard. */
export function loseTrack(state: AeratorState): void {
  state.spell = null;
}

/** In mg/l. */
const RISE = 0.7;
const ANOXIC = 0.3;
const OVERDUE = 10 * MINUTE;

/** Since when a switch has been stuck, if it has: it stands longer than usual, and its tank's oxygen goes on cycling. */
export function stuckSince(state: AeratorState, positions: Sample[], oxygen: Sample[]): number | undefined {
  for (const sample of [...positions, ...oxygen].sort((a, b) => a.time - b.time)) {
    const { spell, longest } = state;
    if (!oxygen.includes(sample)) notePosition(state, sample);
    else if (spell) {
      const usual = longest[spell.position];
      const isOverdue = usual > 0 && sample.time - spell.since > usual + OVERDUE;
      if (spell.position === "off") followRest(spell, sample, isOverdue);
      else followRun(spell, sample, isOverdue, longest.on + longest.off);
    }
  }
  return state.spell?.contradiction?.since;
}

function notePosition(state: AeratorState, { time, value }: Sample): void {
  const position = value > 0 ? "on" : "off";
  const { spell, longest } = state;
  if (spell?.position === position) return;
  if (spell) {
    const length = time - spell.since;
    const faded = longest[spell.position] * Math.exp(-length / DAY);
    longest[spell.position] = Math.max(faded, spell.isUsual ? length : 0);
  }
  const peak = { time, value: 0 };
  state.spell = { position, since: time, lowest: Number.POSITIVE_INFINITY, peak, contradiction: null, isUsual: true };
}

/** Oxygen does not rise without air. */
function followRest(spell: Spell, { time, value }: Sample, isOverdue: boolean): void {
  spell.lowest = Math.min(spell.lowest, value);
  if (isOverdue && value > spell.lowest + RISE) contradict(spell, spell.since, time);
}

/**
 * Oxygen that runs out may mean a broken blower, so it must also come back. As a heavy load can do that once, the switch
 * is believed again when a whole `cycle` passes without it.
 */
function followRun(spell: Spell, { time, value }: Sample, isOverdue: boolean, cycle: number): void {
  if (spell.lowest < ANOXIC && value > ANOXIC + RISE) {
    if (isOverdue) contradict(spell, spell.peak.time, time);
    Object.assign(spell, { lowest: value, peak: { time, value } });
  } else if (value > spell.peak.value) spell.peak = { time, value };
  if (spell.peak.value > ANOXIC + RISE) spell.lowest = Math.min(spell.lowest, value);
  if (spell.contradiction && time - spell.contradiction.latest > cycle + OVERDUE) spell.contradiction = null;
}

function contradict(spell: Spell, since: number, time: number): void {
  spell.contradiction = { since: spell.contradiction?.since ?? since, latest: time };
  spell.isUsual = false;
}

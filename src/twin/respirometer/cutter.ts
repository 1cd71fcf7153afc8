import { mean } from "../../estimator/fit/statistics.ts";
import type { InjectionKind } from "../../plant/respirometer.ts";
import { MINUTE, SECOND } from "../../plant/time.ts";
import type { Point, Recorded } from "./curve.ts";

/** What a signal says of an injection. The dose is in m3. */
export interface Injection {
  kind: InjectionKind;
  dose: number;
}

export interface Cut extends Recorded {
  /** Absent where it was found from the oxygen alone. */
  injection?: Injection;
}

export interface CutterState {
  recent: Point[];
  open: Cut | null;
  /** Since when readings have come without a break. */
  unbroken: number;
}

/** Long enough to find the start of a fall in it, or to take an injection's signal that comes late. */
const RECENT = 5 * MINUTE;
/** Faster readings add nothing, and would only fill the memory. */
const CLOSEST = SECOND;
const LONGEST = 90 * MINUTE;
/** A curve that has not begun to fall by now will not. */
const NO_RESPONSE = 10 * MINUTE;
const SILENCE = 5 * MINUTE;
/** The probe and the sludge take about this long to show an injection. */
const FIRST_SIGN = 10 * SECOND;

/** In mg/l: the least fall that is taken for a response. */
export const leastResponse = (noise: number): number => Math.max(0.12, 6 * noise);

const oxygenOf = (points: Point[]): number[] => points.map(({ oxygen }) => oxygen);

function levelIn(points: Point[], from: number, to: number): number {
  const inside = oxygenOf(points.filter(({ time }) => time > from && time <= to)).sort((a, b) => a - b);
  // Without the extremes, which may be spikes.
  return mean(inside.length > 3 ? inside.slice(1, -1) : inside);
}

/** Cuts the stream of oxygen readings into respirograms. Each method gives the one that has just ended, if any. */
export class Cutter {
  private readonly state: CutterState;
  private readonly findsInjections: boolean;

  constructor(state: CutterState, findsInjections: boolean) {
    this.state = state;
    this.findsInjections = findsInjections;
  }

  inject(injected: number, injection?: Injection): Cut | undefined {
    const { state } = this;
    const ended = this.close();
    if (ended) ended.points = ended.points.filter(({ time }) => time <= injected);
    const last = state.recent.findLast(({ time }) => time <= injected);
    const lately =
      last && injected - last.time < 2 * MINUTE
        ? levelIn(state.recent, last.time - 40 * SECOND, last.time)
        : Number.NaN;
    state.open = { injected, injection, before: lately, points: state.recent.filter(({ time }) => time > injected) };
    return ended;
  }

  /** `baseline` is where the oxygen is expected to come to rest, once that is known. */
  add(point: Point, noise: number, baseline?: number): Cut | undefined {
    const { state } = this;
    if (point.time < (state.recent.at(-1)?.time ?? Number.NEGATIVE_INFINITY) + CLOSEST) return undefined;
    state.recent.push(point);
    while (state.recent[0].time < point.time - RECENT) state.recent.shift();
    if (state.recent.length === 1) state.unbroken = point.time;
    const { open } = state;
    if (open && Number.isNaN(open.before) && point.time - open.injected <= FIRST_SIGN) open.before = point.oxygen;
    if (open && point.time > open.injected) open.points.push(point);
    const fall = this.findsInjections ? this.startOfFall(point.time, noise) : undefined;
    if (fall !== undefined) return this.inject(fall);
    return open && isOver(open, point.time, noise, baseline) ? this.close() : undefined;
  }

  /** Ends a curve whose readings have stopped. */
  passTime(now: number): Cut | undefined {
    const { open } = this.state;
    return open && now - (open.points.at(-1)?.time ?? open.injected) > SILENCE ? this.close() : undefined;
  }

  private close(): Cut | undefined {
    const { open } = this.state;
    this.state.open = null;
    return open ?? undefined;
  }

  private startOfFall(now: number, noise: number): number | undefined {
    const { recent, open } = this.state;
    const earlier = levelIn(recent, now - 2 * MINUTE, now - 50 * SECOND);
    // Two readings, because one may be a spike.
    if (!(earlier - Math.max(...oxygenOf(recent.slice(-2))) > leastResponse(noise))) return undefined;
    if (open) {
      const lowest = Math.min(...oxygenOf(open.points.filter(({ time }) => time < now - 2 * MINUTE)));
      if (!(earlier - lowest > 0.5 * (open.before - lowest) && lowest < open.before)) return undefined;
    }
    const level = recent.findLast(({ oxygen }) => oxygen > earlier - 1.5 * noise);
    return level && level.time - FIRST_SIGN;
  }
}

/** The oxygen is back at its baseline, or has come to rest near it. */
function isOver({ injected, before, points }: Cut, now: number, noise: number, baseline = before): boolean {
  const age = now - injected;
  // Looked at twice a minute, however fast the readings come.
  const previous = (points.at(-2)?.time ?? injected) - injected;
  if (age < 4 * MINUTE || Math.floor(age / (30 * SECOND)) === Math.floor(previous / (30 * SECOND))) return false;
  if (age >= LONGEST) return true;
  const depth = before - points.reduce((lowest, { oxygen }) => Math.min(lowest, oxygen), before);
  if (!(depth > leastResponse(noise))) return age >= NO_RESPONSE;

  const [level, earlier, earliest] = [0, 2, 4].map((ago) =>
    levelIn(points, now - (ago + 2) * MINUTE, now - ago * MINUTE),
  );
  const near = Math.max(1.5 * noise, 0.008 * depth);
  const isBack = Math.max(baseline, before) - level < near && level - earlier < 2 * near;
  const rests = age >= NO_RESPONSE && Math.abs(level - earliest) < near / 2 && before - level < 0.3 * depth;
  return isBack || rests;
}

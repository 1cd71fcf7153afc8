import type { Reading } from "../plant/reading.ts";
import { DAY, HOUR, MINUTE } from "../plant/time.ts";
import { isTick, type Tick } from "./log.ts";

/** A reading further ahead than this cannot move the plant's time alone. */
const LEAP = 20 * MINUTE;
/** How long one sensor must go on alone to move it. A sensor that pauses for longer cannot be counted on to object. */
const ALONE = HOUR;
const MAX_WAITING = 10_000;

export interface ClockState {
  now: number | null;
  /** Readings that are ahead, until other sensors bear them out or contradict them. */
  waiting: Reading[];
  lastHeard: Record<string, number>;
}

export interface Admission {
  /** Readings that count from now on, oldest first. */
  admitted: Reading[];
  /** Readings whose clock has proved to be wrong. */
  ahead: Reading[];
}

export const newClock = (): ClockState => ({ now: null, waiting: [], lastHeard: {} });

/** Moves plant time by one log entry. One device whose clock runs ahead does not take the plant with it. */
export function advanceClock(clock: ClockState, entry: Reading | Tick): Admission {
  if (isTick(entry)) {
    clock.now = Math.max(clock.now ?? entry.tick, entry.tick);
    return admit(clock, release(clock, clock.now), []);
  }
  if (clock.now === null || entry.time <= clock.now + LEAP) {
    const reached = release(clock, entry.time);
    const contradicts = entry.time > (clock.lastHeard[entry.sensor] ?? Number.POSITIVE_INFINITY);
    return admit(clock, [...reached, entry], contradicts ? clock.waiting.splice(0) : []);
  }
  clock.waiting.push(entry);
  const leapt = borneOut(clock.waiting, clock.now, clock.lastHeard);
  if (leapt === undefined) return { admitted: [], ahead: clock.waiting.splice(0, clock.waiting.length - MAX_WAITING) };
  const all = clock.waiting.splice(0);
  return admit(
    clock,
    all.filter(({ time }) => time <= leapt + LEAP),
    all.filter(({ time }) => time > leapt + LEAP),
  );
}

/** Takes out the waiting readings that plant time has caught up with. */
function release(clock: ClockState, now: number): Reading[] {
  const { waiting } = clock;
  if (waiting.length === 0) return [];
  clock.waiting = waiting.filter(({ time }) => time > now);
  return waiting.filter(({ time }) => time <= now);
}

/** The time that most of the busy sensors have reached, or that one has kept up while all others are quiet. */
function borneOut(waiting: Reading[], now: number, lastHeard: Record<string, number>): number | undefined {
  const reached = new Map(waiting.map(({ sensor, time }) => [sensor, time]));
  const heardAfter = (time: number): number =>
    new Set([...Object.keys(lastHeard).filter((name) => lastHeard[name] > time), ...reached.keys()]).size;
  // Laboratory results and tags that report on change may stay quiet for long after a gap, and must not be waited for.
  const busy = heardAfter(Math.max(now - DAY, Math.max(...Object.values(lastHeard)) - ALONE - 1));
  const seconders = Math.max(busy >> 1, heardAfter(now - DAY) > 1 ? 1 : 0);
  const byMajority = [...reached.values()].sort((a, b) => b - a)[seconders];
  const newest = waiting[waiting.length - 1];
  const own = waiting.filter(({ sensor }) => sensor === newest.sensor);
  return byMajority ?? (own.length >= 3 && newest.time - own[0].time >= ALONE ? newest.time : undefined);
}

function admit(clock: ClockState, readings: Reading[], ahead: Reading[]): Admission {
  for (const { sensor, time } of readings) {
    clock.now = Math.max(clock.now ?? time, time);
    clock.lastHeard[sensor] = Math.max(clock.lastHeard[sensor] ?? time, time);
  }
  return { admitted: readings.sort((a, b) => a.time - b.time), ahead };
}

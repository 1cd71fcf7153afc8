import { between, lineAt, type Series } from "../../model/series.ts";
import { DAY, HOUR } from "../../plant/time.ts";

const CYCLES_REMEMBERED = 5;
/** How long a departure from the daily pattern lasts. */
export const FADING = 6 * HOUR;

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Carries an on/off signal on with the lengths that its recent spells have had. Without a rhythm, it stays as it is. */
export function continueSwitching(past: Series, now: number, until: number): Series {
  const { times, values } = between(past, now - DAY, now);
  const isOn = (value: number): boolean => value >= 0.5;
  const flips = times.filter((_, i) => i > 0 && isOn(values[i]) !== isOn(values[i - 1]));
  const spells = flips
    .slice(1)
    .map((time, i) => time - flips[i])
    .reverse()
    .slice(0, 2 * CYCLES_REMEMBERED);
  const future = { times: [now], values: [lineAt(past, now, true)[0]] };
  if (spells.length < 2) return future;

  // The last finished spell was of the other state than the present one.
  const lengths = [1, 0].map((parity) => median(spells.filter((_, i) => i % 2 === parity)));
  let time = flips[flips.length - 1];
  if (now - time > 3 * lengths[0]) return future;
  for (let spell = 0, on = isOn(future.values[0]); time < until; spell++) {
    time = Math.max(time + lengths[spell % 2], now + 1);
    on = !on;
    future.times.push(time);
    future.values.push(Number(on));
  }
  return future;
}

/** Carries a signal on as it went a day before, from where it is now. Without such a day, it stays as it is. */
export function continueDaily(past: Series, now: number, until: number): Series {
  const at = (time: number): number => lineAt(past, time, false)[0];
  if (past.times[0] > now - DAY) return { times: [until], values: [at(now)] };
  const departure = (at(now) - at(now - DAY)) * Math.exp((now - until) / FADING);
  return { times: [until], values: [Math.max(Math.min(at(now), 0), at(until - DAY) + departure)] };
}

/** The last start of a batch cycle, and those that will follow if the plant keeps to its timetable. */
export function continueCycles(starts: number[], length: number, now: number, until: number): number[] {
  const future = starts.slice(-1);
  for (let time = future[0] + length; time <= until; time += length) if (time > now) future.push(time);
  return future;
}

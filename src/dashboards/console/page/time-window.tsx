import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { DAY, HOUR, isoTime, MINUTE } from "../../../plant/time.ts";
import type { PlantDetail, SeriesAnswer } from "../wire.ts";
import type { LocalTime } from "./local-time.ts";
import type { PlantRecord } from "./record/plant-record.ts";
import { get, plantPath, RETRY } from "./requests.ts";

const LENGTHS = { "6 h": 6 * HOUR, "1 d": DAY, "3 d": 3 * DAY, "14 d": 14 * DAY, "90 d": 90 * DAY, "1 y": 365 * DAY };
const SHORTEST = 10 * MINUTE;

/** The stretch of plant time that the charts show. Without an `end` it follows the present. */
export interface TimeWindow {
  length: number;
  end?: number;
}

/** A recording opens on the whole of itself. */
export function firstWindow({ oldest, newest }: PlantDetail, recording: boolean): TimeWindow {
  return { length: recording && oldest && newest ? Date.parse(newest) - Date.parse(oldest) + HOUR : LENGTHS["3 d"] };
}

export const windowOver = (from: number, to: number): TimeWindow => ({
  length: Math.max(Math.round(to - from), SHORTEST),
  end: Math.round(to),
});

/** A young plant's charts begin with its data. */
export function spanOf({ length, end }: TimeWindow, { now = 0, traces }: PlantRecord): { from: number; to: number } {
  if (end !== undefined) return { from: end - length, to: end };
  return { from: Math.max(now - length, Math.min(traces.earliest(), now - LENGTHS["6 h"])), to: now };
}

/** Keeps the record's traces loaded for the window. True while they are still those of another. */
export function useTraces(plant: PlantDetail, record: PlantRecord, window: TimeWindow): boolean {
  const [loaded, setLoaded] = useState<TimeWindow | undefined>(undefined);
  const begun = record.now !== undefined;
  useEffect(() => {
    if (!begun) return;
    let left = false;
    let timer: number | undefined;
    const load = async (): Promise<void> => {
      const to = window.end ?? record.now ?? 0;
      // Asking for no more than there is gives a young plant narrower buckets.
      const begins = plant.oldest ? Math.min(Date.parse(plant.oldest), to) - DAY : 0;
      const query = `from=${isoTime(Math.max(to - window.length, begins, 0))}&to=${isoTime(Math.max(to, 0))}`;
      record.traces.outdated = false;
      const answer = await get<SeriesAnswer>(`${plantPath(plant.name)}/series?${query}`).catch(() => undefined);
      if (left) return;
      if (answer) {
        record.traces.load(answer, window.end === undefined);
        setLoaded(window);
      } else record.traces.outdated = true;
      watch();
    };
    const watch = (): void => {
      timer = setTimeout(() => (record.traces.outdated ? load() : watch()), RETRY);
    };
    void load();
    return () => {
      left = true;
      clearTimeout(timer);
    };
  }, [plant, record, window, begun]);
  return begun && loaded !== window;
}

interface PickerProps {
  window: TimeWindow;
  now: number;
  time: LocalTime;
  onPick(window: TimeWindow): void;
}

export function WindowPicker({ window: { length, end }, now, time, onPick }: PickerProps): JSX.Element {
  const move = (halves: number): void => {
    const moved = Math.round((end ?? now) + (halves * length) / 2);
    onPick({ length, end: moved < now ? moved : undefined });
  };
  return (
    <div class="window">
      {end !== undefined && (
        <p>
          Until {time.dated(end)}{" "}
          <button type="button" onClick={() => onPick({ length })}>
            Back to now
          </button>
        </p>
      )}
      <fieldset class="choice" aria-label="Time shown">
        <button type="button" aria-label="Earlier" onClick={() => move(-1)}>
          ‹
        </button>
        {Object.entries(LENGTHS).map(([label, each]) => (
          <button
            key={label}
            type="button"
            aria-pressed={each === length}
            onClick={() => onPick({ length: each, end })}
          >
            {label}
          </button>
        ))}
        <button type="button" aria-label="Later" disabled={end === undefined} onClick={() => move(1)}>
          ›
        </button>
      </fieldset>
    </div>
  );
}

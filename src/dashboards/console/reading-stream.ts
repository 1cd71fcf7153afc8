import type { ServerResponse } from "node:http";
import { concatMap, filter, fromEvent, interval, lastValueFrom, merge, of, takeUntil, throttleTime } from "rxjs";
import type { FreshReadings } from "../../history/readings.ts";
import { isoTime, SECOND } from "../../plant/time.ts";
import type { Backend } from "./backend.ts";
import type { ReadingsAnswer } from "./wire.ts";

/** In milliseconds. Readings that come faster share a message. */
const PACE = 25;
/** A message goes out this often in any case, so that a reader can tell a quiet plant from a dead line. */
const HEARTBEAT = 5 * SECOND;

export function readingsAnswer({ now, readings, complete }: FreshReadings): ReadingsAnswer {
  return {
    now: now === null ? null : isoTime(now),
    readings: readings.map(({ sensor, time, value, quality }) => ({ sensor, time: isoTime(time), value, quality })),
    complete,
  };
}

/** Sends each sensor's newest reading, and then the readings as they are stored, until the reader leaves. */
export async function streamReadings(response: ServerResponse, backend: Backend, plant: string): Promise<void> {
  const { readings, appended } = backend;
  let offset: number | undefined;
  const send = async (): Promise<void> => {
    // The log is the only buffer.
    if (response.writableNeedDrain) return;
    const fresh = offset === undefined ? readings.newest(plant) : await readings.after(plant, offset);
    offset = fresh.offset;
    response.write(`event: readings\ndata: ${JSON.stringify(readingsAnswer(fresh))}\n\n`);
  };
  await lastValueFrom(
    merge(of(plant), appended.pipe(filter((name) => name === plant)), interval(HEARTBEAT)).pipe(
      throttleTime(PACE, undefined, { leading: true, trailing: true }),
      concatMap(send),
      takeUntil(fromEvent(response, "close")),
    ),
    { defaultValue: undefined },
  );
}

import { once } from "node:events";
import type { ServerResponse } from "node:http";
import { setImmediate } from "node:timers/promises";
import { concatWith, filter, fromEvent, lastValueFrom, NEVER, takeUntil, takeWhile, tap } from "rxjs";
import type { TwinEvent } from "../../plant/events.ts";
import { HOUR, SECOND } from "../../plant/time.ts";
import type { Backend } from "./backend.ts";

const PAGE = 1000;
/** In bytes, for each reader. */
const MOST_UNSENT = 1 << 18;
/** Keeps proxies from closing a quiet stream. */
const KEEP_ALIVE = 15 * SECOND;

const frame = (event: TwinEvent): string => `id: ${event.time}\ndata: ${JSON.stringify(event)}\n\n`;

/**
 * Sends a plant's events from `from` on, until the reader leaves. The history is the only buffer: a reader that falls
 * behind is taken off the live events, and catches up from the last instant that it was sent.
 */
export async function streamEvents(
  response: ServerResponse,
  source: Pick<Backend, "history" | "live">,
  plant: string,
  from: number,
): Promise<void> {
  const left = new AbortController();
  const { signal } = left;
  const keepAlive = setInterval(() => response.writableNeedDrain || response.write(":\n\n"), KEEP_ALIVE);
  response.once("close", () => left.abort());
  response.write(`retry: ${SECOND}\n\n`);

  let cursor = from;
  let span = HOUR;
  const followLive = (): Promise<unknown> =>
    lastValueFrom(
      source.live.pipe(
        filter((each) => each.plant === plant && Date.parse(each.event.time) >= from),
        tap(({ event }) => {
          cursor = Date.parse(event.time);
          response.write(frame(event));
        }),
        // A twin that has stopped leaves the stream open and quiet.
        concatWith(NEVER),
        takeWhile(() => response.writableLength < MOST_UNSENT),
        takeUntil(fromEvent(signal, "abort")),
      ),
      { defaultValue: undefined },
    );

  try {
    while (true) {
      const newest = source.history.newest(plant) ?? cursor;
      const to = Math.min(cursor + span, newest);
      const page = source.history.events(plant, { from: cursor, to, limit: to > cursor ? PAGE : undefined });
      if (page.length === PAGE && to > cursor) {
        // A full page holds the newest events of its span, so a page that is not full ends before them.
        span = Math.floor((Date.parse(page[0].time) - cursor) / 2);
        continue;
      }
      if (page.length < PAGE / 2) span = Math.min(2 * span + 1, Number.MAX_SAFE_INTEGER);
      response.write(page.map(frame).join(""));
      // Nothing is awaited between the last page and the subscription, so no event can slip between them.
      if (to === newest) await followLive();
      else cursor = to + 1;
      await (response.writableNeedDrain ? once(response, "drain", { signal }) : setImmediate(undefined, { signal }));
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    clearInterval(keepAlive);
  }
}

import { useEffect, useState } from "preact/hooks";
import type { TwinEvent } from "../../../plant/events.ts";
import { DAY, HOUR, isoTime, SECOND } from "../../../plant/time.ts";
import type { PlantDetail } from "../wire.ts";
import { PlantRecord } from "./record/plant-record.ts";
import { apiUrl, get, plantPath, RETRY } from "./requests.ts";

export type Link = "connecting" | "live" | "lost";

export interface LivePlant {
  link: Link;
  /** Those of the last connection stay when it is lost. */
  known?: { plant: PlantDetail; record: PlantRecord };
}

/** Three of the stream's heartbeats. A network can go quiet without closing it. */
const SILENCE = 15 * SECOND;
/** In milliseconds. What comes faster shares a redraw. */
const REDRAW = 50;

/** Loads a plant's present and follows its stream, and does both again whenever the connection comes back. */
export function useLivePlant(name: string): LivePlant {
  const [live, setLive] = useState<LivePlant>({ link: "connecting" });
  const [attempt, setAttempt] = useState(0);

  useEffect(() => {
    let stream: EventSource | undefined;
    let over = false;
    const timers: Record<string, number | undefined> = {};
    const end = (): void => {
      over = true;
      stream?.close();
      Object.values(timers).forEach(clearTimeout);
    };
    const fail = (): void => {
      if (over) return;
      end();
      setLive((before) => ({ ...before, link: "lost" }));
      timers.retry = setTimeout(() => setAttempt(attempt + 1), RETRY);
    };
    const follow = (known: NonNullable<LivePlant["known"]>): void => {
      if (over) return;
      let drawn = 0;
      const draw = (): void => {
        timers.redraw = undefined;
        drawn = performance.now();
        setLive({ link: "live", known });
      };
      const heard = (): void => {
        clearTimeout(timers.silence);
        timers.silence = setTimeout(fail, SILENCE);
        timers.redraw ??= setTimeout(draw, drawn + REDRAW - performance.now());
      };
      timers.silence = setTimeout(fail, SILENCE);
      const from = known.plant.newest ?? isoTime(0);
      stream = new EventSource(apiUrl(`${plantPath(name)}/stream?readings=true&from=${from}`));
      stream.onerror = fail;
      stream.onmessage = ({ data }) => {
        known.record.add(JSON.parse(data));
        heard();
      };
      stream.addEventListener("readings", ({ data }) => {
        known.record.addReadings(JSON.parse(data));
        heard();
      });
    };
    loadPresent(plantPath(name)).then(follow, fail);
    return end;
  }, [name, attempt]);

  return live;
}

async function loadPresent(path: string): Promise<{ plant: PlantDetail; record: PlantRecord }> {
  const plant = await get<PlantDetail>(path);
  const record = new PlantRecord();
  if (plant.newest === null) return { plant, record };
  const since = (span: number): string => isoTime(Math.max(Date.parse(plant.newest as string) - span, 0));
  const queries = [
    "types=alert,alarm,advice,action&limit=2000",
    "types=structure",
    "types=respirogram&limit=96",
    // Some estimates come once a day, and the long forecasts once an hour.
    `types=estimate&from=${since(2 * DAY)}&limit=10000`,
    `types=fit,forecast&from=${since(HOUR)}&limit=10000`,
  ];
  const answers = queries.map((query) => get<{ events: TwinEvent[] }>(`${path}/events?to=${plant.newest}&${query}`));
  for (const { events } of await Promise.all(answers)) for (const event of events) record.add(event);
  for (const event of [...plant.alarms, ...(plant.status ? [plant.status] : [])]) record.add(event);
  return { plant, record };
}

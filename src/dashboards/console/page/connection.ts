import { useEffect, useState } from "preact/hooks";
import type { TwinEvent } from "../../../plant/events.ts";
import { HOUR, isoTime, SECOND } from "../../../plant/time.ts";
import type { PlantSummary, RejectionSummary } from "../wire.ts";
import { KEPT, PlantRecord } from "./plant-record.ts";

export type Link = "connecting" | "live" | "lost";

const POLL = 3 * SECOND;
const PATIENCE = 15 * SECOND;
const REDRAW = 100;

async function get<T>(path: string): Promise<T> {
  const response = await fetch(`api/v1/${path}`, { signal: AbortSignal.timeout(PATIENCE) });
  if (!response.ok) throw new Error(`${path}: ${response.status}`);
  return response.json();
}

export interface ServiceState {
  plants: PlantSummary[];
  rejections: RejectionSummary[];
  link: Link;
}

/** Asking again and again also shows up a network that has gone quiet without closing the stream. */
export function useService(): ServiceState {
  const [state, setState] = useState<ServiceState>({ plants: [], rejections: [], link: "connecting" });
  useEffect(() => {
    let timer: number | undefined;
    const poll = async (): Promise<void> => {
      try {
        const [{ plants }, { rejections }] = await Promise.all([
          get<Pick<ServiceState, "plants">>("plants"),
          get<Pick<ServiceState, "rejections">>("rejections"),
        ]);
        setState({ plants, rejections, link: "live" });
      } catch {
        setState((known) => ({ ...known, link: "lost" }));
      }
      timer = setTimeout(poll, POLL);
    };
    void poll();
    return () => clearTimeout(timer);
  }, []);
  return state;
}

/** Loads a plant's past and follows its stream, and does both again whenever the service comes back. */
export function usePlantRecord(plant: PlantSummary, service: Link): { record: PlantRecord; link: Link } {
  const [link, setLink] = useState<Link>("connecting");
  const [attempt, setAttempt] = useState(0);
  const [, setDrawn] = useState(0);
  const [record, setRecord] = useState(() => new PlantRecord());
  const path = `plants/${encodeURIComponent(plant.name)}`;

  useEffect(() => {
    if (service !== "live") return;
    let stream: EventSource | undefined;
    let left = false;
    let retry: number | undefined;
    let redraw: number | undefined;
    const fail = (): void => {
      stream?.close();
      if (left) return;
      setLink("lost");
      retry = setTimeout(() => setAttempt((count) => count + 1), POLL);
    };
    const follow = (loaded: PlantRecord): void => {
      if (left) return;
      setRecord(loaded);
      // From a little earlier, to take in the newest forecast.
      stream = new EventSource(`api/v1/${path}/stream?from=${isoTime((loaded.now ?? HOUR) - HOUR)}`);
      stream.onopen = () => setLink("live");
      stream.onerror = fail;
      stream.onmessage = ({ data }) => {
        loaded.add(JSON.parse(data));
        redraw ??= setTimeout(() => {
          redraw = undefined;
          setDrawn((count) => count + 1);
        }, REDRAW);
      };
    };
    loadPast(path, plant.newest).then(follow, fail);
    return () => {
      left = true;
      stream?.close();
      clearTimeout(retry);
      clearTimeout(redraw);
    };
  }, [path, service, attempt]);

  return { record, link: service === "live" ? link : service };
}

async function loadPast(path: string, newest: string | null): Promise<PlantRecord> {
  const record = new PlantRecord();
  if (newest === null) return record;
  const from = isoTime(Date.parse(newest) - KEPT);
  // A status or an open alert may be older than anything on the charts.
  const queries = ["types=status&limit=1", "types=alert&limit=10000", `types=estimate,fit&from=${from}&limit=100000`];
  const answers = queries.map((query) => get<{ events: TwinEvent[] }>(`${path}/events?to=${newest}&${query}`));
  for (const { events } of await Promise.all(answers)) for (const event of events) record.add(event);
  return record;
}

import { useEffect, useState } from "preact/hooks";
import { SECOND } from "../../../plant/time.ts";

export const RETRY = 3 * SECOND;
const PATIENCE = { get: 20 * SECOND, post: 120 * SECOND };

/** Relative, for a proxy's sub-path, and without the address bar's login, which `fetch` would refuse. */
export const apiUrl = (path: string): string => new URL(`api/v1/${path}`, location.origin + location.pathname).href;

export const plantPath = (plant: string): string => `plants/${encodeURIComponent(plant)}`;

async function request<T>(path: string, options: RequestInit): Promise<T> {
  const response = await fetch(apiUrl(path), options).catch(() => {
    throw new Error("The twin cannot be reached.");
  });
  if (response.ok) return response.json();
  const refusal = await response.json().catch(() => ({}));
  throw new Error(refusal.error ?? `The twin cannot be reached (status ${response.status}).`);
}

export const get = <T>(path: string): Promise<T> => request(path, { signal: AbortSignal.timeout(PATIENCE.get) });

export const post = <T>(path: string, body: object): Promise<T> =>
  request(path, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(PATIENCE.post),
  });

export interface Asked<T> {
  answer?: T;
  /** Of the newest try. An older answer stays beside it. */
  fault?: string;
}

/** Asks until it is answered, and then again after each `every`. */
export function useAnswer<T>(path: string | undefined, every?: number): Asked<T> {
  const [asked, setAsked] = useState<Asked<T>>({});
  useEffect(() => {
    if (path === undefined) return;
    let timer: number | undefined;
    let left = false;
    const ask = async (): Promise<void> => {
      const outcome = await get<T>(path).then(
        (answer): Asked<T> => ({ answer, fault: undefined }),
        (error): Asked<T> => ({ fault: error.message }),
      );
      if (left) return;
      setAsked((before) => ({ ...before, ...outcome }));
      if (outcome.fault || every) timer = setTimeout(ask, outcome.fault ? RETRY : every);
    };
    void ask();
    return () => {
      left = true;
      clearTimeout(timer);
    };
  }, [path, every]);
  return asked;
}

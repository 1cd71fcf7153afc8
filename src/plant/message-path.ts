import { InputError, quoted } from "./input-error.ts";

/** The way to one field of a message, from the record in hand or from the message's top. */
export interface MessagePath {
  fromTop: boolean;
  keys: string[];
}

/** In a topic or a path, it stands for the sensor's tag. */
export const TAG = "<tag>";

const STEP = /\.([^.[\]]+)|\[(\d+)\]|\["([^"]*)"\]|\['([^']*)'\]/gy;

/** Reads `data.nh4`, `values[0].v`, `tags["AT204.PV"]` and `$.time`. */
export function parseMessagePath(text: string): MessagePath {
  const fromTop = /^\$($|[.[])/.test(text);
  const steps = fromTop ? text.slice(1) : text.startsWith("[") ? text : `.${text}`;
  const matches = [...steps.matchAll(STEP)];
  if (matches.map(([step]) => step).join("") !== steps)
    throw new InputError(`${quoted(text)} is not a path. Write it like data.nh4, values[0].v or tags["AT204.PV"].`);
  return { fromTop, keys: matches.map(([, ...forms]) => String(forms.find((key) => key !== undefined))) };
}

export function follow({ fromTop, keys }: MessagePath, record: unknown, top: unknown): unknown {
  let found = fromTop ? top : record;
  for (const key of keys) {
    if (typeof found !== "object" || found === null || !Object.hasOwn(found, key)) return undefined;
    found = (found as Record<string, unknown>)[key];
  }
  return found;
}

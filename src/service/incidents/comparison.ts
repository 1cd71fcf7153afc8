import type { AlertEvent, TwinEvent } from "../../plant/events.ts";
import { isoTime } from "../../plant/time.ts";

/** An alert from firing to resolving. An end that lies outside the episode is null. */
export interface AlertSpan extends Pick<AlertEvent, "kind" | "subject" | "severity"> {
  fired: string | null;
  resolved: string | null;
}

export interface AlertPair {
  verdict: "same" | "changed" | "gone" | "new";
  live: AlertSpan | null;
  replayed: AlertSpan | null;
}

/** The time of the first event in which two runs differ by as much as a digit. */
export function firstDifference(live: TwinEvent[], replayed: TwinEvent[]): string | undefined {
  for (let i = 0; i < Math.max(live.length, replayed.length); i++) {
    if (JSON.stringify(live[i]) === JSON.stringify(replayed[i])) continue;
    return isoTime(Math.min(...[live[i], replayed[i]].flatMap((event) => (event ? Date.parse(event.time) : []))));
  }
  return undefined;
}

const startOf = ({ fired }: AlertSpan): number => (fired === null ? Number.MIN_SAFE_INTEGER : Date.parse(fired));
const endOf = ({ resolved }: AlertSpan): number => (resolved === null ? Number.MAX_SAFE_INTEGER : Date.parse(resolved));

/** Two alerts are taken for the same one where they have one kind and subject, and overlap in time. */
export function compareAlerts(liveEvents: TwinEvent[], replayedEvents: TwinEvent[]): AlertPair[] {
  const unmatched = new Set(spansOf(replayedEvents));
  const pairs = spansOf(liveEvents).map((live): AlertPair => {
    const replayed = [...unmatched].find(
      (other) =>
        other.kind === live.kind &&
        other.subject === live.subject &&
        startOf(other) <= endOf(live) &&
        startOf(live) <= endOf(other),
    );
    if (!replayed) return { verdict: "gone", live, replayed: null };
    unmatched.delete(replayed);
    return { verdict: JSON.stringify(live) === JSON.stringify(replayed) ? "same" : "changed", live, replayed };
  });
  const added = [...unmatched].map((replayed): AlertPair => ({ verdict: "new", live: null, replayed }));
  const time = ({ live, replayed }: AlertPair): number => startOf((live ?? replayed) as AlertSpan);
  return [...pairs, ...added].sort((a, b) => time(a) - time(b));
}

function spansOf(events: TwinEvent[]): AlertSpan[] {
  const spans = new Map<string, AlertSpan>();
  for (const event of events) {
    if (event.type !== "alert") continue;
    const { id, kind, subject, severity, state, time } = event;
    const span = spans.get(id) ?? { kind, subject, severity, fired: null, resolved: null };
    spans.set(id, { ...span, [state === "firing" ? "fired" : "resolved"]: time });
  }
  return [...spans.values()];
}

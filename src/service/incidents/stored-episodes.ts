import { type Incident, spanOf } from "../../history/incidents/incident.ts";
import { DAWN, type Waypoint } from "../../history/incidents/waypoints.ts";
import { InputError } from "../../plant/input-error.ts";
import { DAY, isoTime } from "../../plant/time.ts";
import type { Store } from "../store/data-folder.ts";
import { type Archive, archiveOf } from "./archive.ts";
import type { Episode, Leg } from "./episode.ts";
import { summaryOf, summaryOfRange } from "./summary.ts";

/** Long enough for a new twin to learn the plant's healthy levels and its daily pattern. */
const RUN_UP = 3 * DAY;
export const LONGEST_RANGE = 31 * DAY;

/** Where a replay begins that is to show the time from `from` on, and the offset at which its run-up does. */
export function startOf({ waypoints }: Archive, plant: string, from: number): { waypoint: Waypoint; runUp: number } {
  const nearest = waypoints.before(plant, from) ?? waypoints.after(plant, DAWN - 1) ?? { offset: 0, time: DAWN };
  const resumable = waypoints.resumableBefore(plant, from);
  const runUp = waypoints.before(plant, from - RUN_UP)?.offset ?? 0;
  return { waypoint: resumable && resumable.offset >= runUp ? resumable : nearest, runUp };
}

export function incidentEpisode(store: Store, incident: Incident): Episode {
  const archive = archiveOf(store);
  const { from, to } = spanOf(incident);
  // The twin may have moved on since `incident` was read.
  const events = archive.incidents.events(incident).filter(({ time }) => Date.parse(time) <= to);
  return {
    summary: summaryOf(incident),
    from,
    to,
    events,
    ...logOf(archive, incident.plant, from, incident.reached.offset),
  };
}

/** Any time of which the store still has the log. */
export async function rangeEpisode(store: Store, plant: string, from: number, until: number): Promise<Episode> {
  if (until <= from) throw new InputError("The range must end after it starts.");
  if (until - from > LONGEST_RANGE) throw new InputError(`A range may be at most ${LONGEST_RANGE / DAY} days long.`);
  const archive = archiveOf(store);
  const events = store.history.events(plant, { from, to: until });
  if (events.length === 0)
    throw new InputError(`The data folder holds nothing of ${plant} from ${isoTime(from)} to ${isoTime(until)}.`);
  const to = Date.parse(events[events.length - 1].time);
  const last = archive.waypoints.after(plant, to)?.offset ?? (await store.results.checkpoint(plant))?.offset ?? 0;
  return { summary: summaryOfRange(plant, from, to, events), from, to, events, ...logOf(archive, plant, from, last) };
}

function logOf(archive: Archive, plant: string, from: number, last: number): Pick<Episode, "runUp" | "legs"> {
  const { waypoints, log } = archive;
  const { waypoint: first, runUp } = startOf(archive, plant, from);
  const changes = waypoints.changes(plant);
  const starts = [first, ...changes.filter(({ offset }) => offset > first.offset && offset < last)];
  const legs = starts.map((start, i): Leg => {
    const inForce = changes.findLast(({ offset }) => offset <= start.offset) ?? changes[0];
    return {
      files: JSON.parse(inForce.files),
      changed: inForce.offset === start.offset,
      checkpoint: waypoints.saved(plant, start),
      entries: () => log.entries(plant, start.offset, starts[i + 1]?.offset ?? last),
    };
  });
  return { runUp: () => log.entries(plant, runUp, first.offset), legs };
}

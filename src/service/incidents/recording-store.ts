import { setImmediate as otherWork } from "node:timers/promises";
import { isAction, type LogEntry, timeOf } from "../../ingest/log.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { TwinEvent } from "../../plant/events.ts";
import { HOUR } from "../../plant/time.ts";
import type { Store } from "../store/data-folder.ts";
import { ResumableTwin } from "../workers/resumable-twin.ts";
import { IncidentKeeper } from "./keeper.ts";
import { pack } from "./plant-files.ts";

const BATCH = 200;
/** A batch spans no more plant time than this, so that no waypoint is passed by, however few the sensors. */
const REACH = HOUR;

/** Leaves a store as a live run over these entries would have, with its incidents. Gives the events as they come. */
export async function* runIntoStore(
  store: Store,
  model: PlantModel,
  log: AsyncIterable<LogEntry[]> | Iterable<LogEntry[]>,
): AsyncGenerator<TwinEvent[]> {
  const { name, file } = model.plant;
  const keeper = new IncidentKeeper(store, name);
  await keeper.begin(pack(file));
  const checkpoint = await store.results.checkpoint(name);
  const twin = new ResumableTwin(model, checkpoint);
  let offset = checkpoint?.offset ?? 0;
  for await (const entries of log) {
    store.log.atomically(() => {
      for (const entry of entries) store.log.append(name, entry);
    });
    for (;;) {
      const records = await store.log.read(name, offset, BATCH);
      if (records.length === 0) break;
      const { taken, events, causes, snapshot } = twin.advance(withinReach(records.map(({ entry }) => entry)));
      offset = records[taken - 1].offset;
      if (!snapshot) continue;
      const offsets = causes.map((cause) => records[cause].offset);
      await store.results.commit(name, events, { ...snapshot, offset }, offsets);
      if (events.some((event) => keeper.concerns(event))) await keeper.update();
      if (events.length > 0) yield events;
      await otherWork();
    }
  }
}

function withinReach(entries: LogEntry[]): LogEntry[] {
  let until: number | undefined;
  for (const [i, entry] of entries.entries()) {
    if (isAction(entry)) continue;
    until ??= timeOf(entry) + REACH;
    if (timeOf(entry) > until) return entries.slice(0, i);
  }
  return entries;
}

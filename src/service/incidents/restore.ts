import { LEAD_IN } from "../../history/incidents/incident.ts";
import { DAWN } from "../../history/incidents/waypoints.ts";
import type { Store } from "../store/data-folder.ts";
import { archiveOf } from "./archive.ts";
import type { Entries, Episode } from "./episode.ts";

/** Fills an empty store with an episode, as its one incident. */
export async function restore(store: Store, { summary, to, events, runUp, legs }: Episode): Promise<void> {
  const { incidents, waypoints } = archiveOf(store);
  const { id, plant } = summary;
  const start = Date.parse(summary.start);
  let offset = 0;
  const append = async (entries: Entries): Promise<void> => {
    for await (const batch of entries()) {
      store.log.atomically(() => {
        for (const entry of batch) store.log.append(plant, entry);
      });
      offset = (await store.log.read(plant, offset, batch.length)).at(-1)?.offset ?? offset;
    }
  };

  await append(runUp);
  if (offset > 0) waypoints.add(plant, { offset: 0, time: DAWN }, undefined, JSON.stringify(legs[0].files));
  for (const [i, { files, changed, checkpoint, entries }] of legs.entries()) {
    const waypoint = { offset, time: i === 0 ? start - LEAD_IN - 1 : to };
    waypoints.add(plant, waypoint, checkpoint, changed || offset === 0 ? JSON.stringify(files) : undefined);
    await append(entries);
  }

  const alerts = events.flatMap((event) =>
    event.type === "alert" && Date.parse(event.time) >= start && summary.kinds.includes(event.kind)
      ? { id: event.id, kind: event.kind, severity: event.severity, subject: event.subject, resolved: false }
      : [],
  );
  const end = summary.end === null ? null : Date.parse(summary.end);
  store.sqlite.atomically(() => {
    store.history.record(plant, events);
    incidents.save({ plant, id, start, end, alerts, reached: { time: to, offset } }, DAWN, events);
  });
}

import { group, type Incident, isOverAt, LONGEST, spanOf } from "../../history/incidents/incident.ts";
import { DAWN, WAYPOINT_EVERY } from "../../history/incidents/waypoints.ts";
import type { AlertEvent, TwinEvent } from "../../plant/events.ts";
import { HOUR } from "../../plant/time.ts";
import type { Checkpoint } from "../store/checkpoint.ts";
import type { Store } from "../store/data-folder.ts";
import { type Archive, archiveOf } from "./archive.ts";
import type { PackedFile } from "./plant-files.ts";
import { startOf } from "./stored-episodes.ts";

/** More events can come at an instant that has been seen, so the last of them are read again. */
const OVERLAP = HOUR;

const slotOf = (time: number): number => Math.floor(time / WAYPOINT_EVERY);

/** Keeps one plant's incidents. It works from what is stored, so a crash loses none. */
export class IncidentKeeper {
  private readonly store: Store;
  private readonly archive: Archive;
  private readonly plant: string;
  /** The time of the newest waypoint. */
  private marked: number;
  private recording = true;

  constructor(store: Store, plant: string) {
    this.store = store;
    this.archive = archiveOf(store);
    this.plant = plant;
    this.marked = this.archive.waypoints.before(plant, Number.MAX_SAFE_INTEGER)?.time ?? DAWN;
  }

  /** Call it before the twin goes on, with the files that it will run with. */
  async begin(files: PackedFile): Promise<void> {
    const { store, archive, plant } = this;
    const text = JSON.stringify(files);
    if (archive.waypoints.changes(plant).at(-1)?.files !== text) {
      const { checkpoint, time } = await this.head();
      store.sqlite.atomically(() => {
        if (checkpoint) this.advance(checkpoint, time);
        archive.waypoints.add(plant, { offset: checkpoint?.offset ?? 0, time }, checkpoint, text);
      });
      this.marked = time;
    }
    await this.update();
  }

  /** Whether this event calls for an update. Most do not. */
  concerns({ type, time }: TwinEvent): boolean {
    return this.recording || type === "alert" || slotOf(Date.parse(time)) > slotOf(this.marked);
  }

  /** Brings the incidents and the waypoints up to the newest stored event. */
  async update(): Promise<void> {
    const { store, archive, plant } = this;
    const { checkpoint, time } = await this.head();
    if (!checkpoint) return;
    const isDue = slotOf(time) > slotOf(this.marked);
    this.recording = true;
    this.recording = store.sqlite.atomically(() => {
      const isOpen = this.advance(checkpoint, time);
      if (isDue) {
        archive.waypoints.add(plant, { offset: checkpoint.offset, time }, checkpoint);
        archive.waypoints.thin(plant, time);
      }
      return isOpen;
    });
    if (isDue) this.marked = time;
  }

  /** Copies the log entries that the incidents need. It gives way to other work as it goes. */
  async copyLog(signal?: AbortSignal): Promise<void> {
    const { store, archive, plant } = this;
    for (const incident of archive.incidents.uncopied(plant)) {
      const { runUp } = startOf(archive, plant, spanOf(incident).from);
      await archive.log.keep(plant, runUp, incident.reached.offset, signal);
      store.sqlite.atomically(() => archive.incidents.markCopied(incident));
    }
  }

  /** The newest checkpoint, and the time of the newest event that was stored with it. */
  private async head(): Promise<{ checkpoint: Checkpoint | undefined; time: number }> {
    const { store, plant } = this;
    const time = store.history.newest(plant) ?? DAWN;
    return { checkpoint: await store.results.checkpoint(plant), time };
  }

  /** Says whether an incident is still being recorded. */
  private advance({ offset }: Checkpoint, time: number): boolean {
    const { store, archive, plant } = this;
    const since = Math.max(this.marked - OVERLAP, DAWN);
    const recent = archive.incidents.reaching(plant, since);
    const known = new Set(recent);
    const complete = new Set(recent.filter((incident) => isOverAt(incident, incident.reached.time)));
    for (const alert of store.history.events(plant, { from: since, to: time, types: ["alert"] }))
      group(recent, plant, alert as AlertEvent);
    for (const incident of recent)
      if (!complete.has(incident)) this.extend(incident, !known.has(incident), { time, offset });
    return recent.some((incident) => !isOverAt(incident, time));
  }

  private extend(incident: Incident, isNew: boolean, reached: Incident["reached"]): void {
    const { store, archive, plant } = this;
    const { from } = spanOf(incident);
    const since = isNew ? from : incident.reached.time - OVERLAP;
    if (isNew) archive.waypoints.pin(plant, startOf(archive, plant, from).waypoint);
    incident.reached = reached;
    if (isOverAt(incident, reached.time)) incident.end ??= incident.start + LONGEST;
    archive.incidents.save(incident, since, store.history.events(plant, { from: since, to: spanOf(incident).to }));
  }
}

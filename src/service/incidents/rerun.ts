import { z } from "zod";
import { advanceClock } from "../../ingest/clock.ts";
import { isAction, type LogEntry, timeOf } from "../../ingest/log.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { TwinEvent } from "../../plant/events.ts";
import { InputError } from "../../plant/input-error.ts";
import { YamlFile } from "../../plant/yaml-file.ts";
import { carryOver, newPlantState, type PlantState, STATE_VERSION } from "../plant-twin.ts";
import { feeder } from "../replay.ts";
import { fingerprintOf } from "../workers/fingerprint.ts";
import { decodeIfWhole } from "../workers/resumable-twin.ts";
import { type Entries, type Episode, entriesOf, type Leg } from "./episode.ts";
import { type PackedFile, pack } from "./plant-files.ts";

/** A twin, and the entries that it is to take. */
export interface Stage {
  model: PlantModel;
  entries: Entries[];
  /** Where it is absent, the stage carries over the state of the one before. */
  state?: PlantState;
}

export interface Course {
  stages: Stage[];
  /** Whether the first stage has none of what the live twin had learnt. */
  relearns: boolean;
}

/** The course of the live run, as far as this version of sludgetwin can follow it. `models` are those of the legs. */
export function liveCourse({ runUp, legs }: Episode, models: PlantModel[]): Course {
  const stages: Stage[] = legs.map((leg, i) => ({
    model: models[i],
    entries: [leg.entries],
    state: stateAt(leg, models[i]),
  }));
  const relearns = stages[0].state === undefined;
  if (relearns) stages[0].entries.unshift(runUp);
  return { stages, relearns };
}

/** A new twin learns the plant from the run-up. */
export function freshCourse({ runUp, legs }: Episode, model: PlantModel): Course {
  return { stages: [{ model, entries: [runUp, ...legs.map(({ entries }) => entries)] }], relearns: true };
}

/**
 * The whole episode under another plant file. What the live twin had learnt holds only for its own file: with a
 * changed volume, say, the old healthy levels would raise alerts that the new file is not to blame for.
 */
export function changedCourse(episode: Episode, own: PlantModel, changed: PlantModel): Course {
  const [first] = episode.legs;
  const state = whatTeaches(first.files) === whatTeaches(pack(changed.plant.file)) ? stateAt(first, own) : undefined;
  if (!state) return freshCourse(episode, changed);
  return { stages: [{ model: changed, entries: episode.legs.map(({ entries }) => entries), state }], relearns: false };
}

/** The settings of a plant's files, but for those that only judge what the twin finds. */
function whatTeaches({ name, text, models }: PackedFile): string {
  const { alarms, planning, mqtt, limits, ...rest } = new YamlFile(name, text).parse(z.record(z.string(), z.unknown()));
  return JSON.stringify([rest, Object.keys(limits ?? {}), Object.values(models).map(whatTeaches)]);
}

function stateAt({ checkpoint, changed }: Leg, model: PlantModel): PlantState | undefined {
  if (!checkpoint) return changed ? newPlantState() : undefined;
  if (checkpoint.version !== STATE_VERSION) return undefined;
  const state = decodeIfWhole(checkpoint.state);
  if (!state) throw new InputError("The incident's checkpoint is damaged, or was written by a newer Node.js.");
  if (checkpoint.fingerprint === fingerprintOf(model)) return state;
  return changed ? carryOver(state) : undefined;
}

export interface Rerun {
  /** Those from `from` to `to`. */
  events: TwinEvent[];
  /** As they are at the end. */
  model: PlantModel;
  state: PlantState;
}

/** Runs a course once. With `blind`, the twin is given nothing from after `to`, and ends as it stood at that time. */
export async function rerun(
  { stages }: Course,
  { from, to, blind = false }: { from: number; to: number; blind?: boolean },
): Promise<Rerun> {
  const events: TwinEvent[] = [];
  let last: Rerun | undefined;
  let isPast = false;
  for (const { model, entries, ...stage } of stages) {
    const state = stage.state ?? (last ? carryOver(last.state) : newPlantState());
    last = { events, model, state };
    const take = feeder(model, state, (event) => {
      const time = Date.parse(event.time);
      if (time > to) isPast = true;
      else if (time >= from) events.push(event);
    });
    for await (const batch of entriesOf(entries))
      for (const entry of batch) {
        if (blind && isAfter(entry, to, state)) {
          take({ tick: to });
          return last;
        }
        take(entry);
        if (isPast) return last;
      }
  }
  return last as Rerun;
}

/** Whether the entry takes plant time past `time`. A device whose clock is far ahead does not. */
function isAfter(entry: LogEntry, time: number, { twin }: PlantState): boolean {
  if (isAction(entry) || timeOf(entry) <= time) return false;
  const clock = structuredClone(twin.align.clock);
  advanceClock(clock, entry);
  return Number(clock.now) > time;
}

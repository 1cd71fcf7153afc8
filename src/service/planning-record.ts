import type { LogEntry } from "../ingest/log.ts";
import { buildFlowsheet } from "../model/flowsheet/flowsheet.ts";
import type { PlantModel } from "../model/plant-model.ts";
import { insert, type Series } from "../model/series.ts";
import { inputSensors } from "../model/simulate.ts";
import type { TwinEvent } from "../plant/events.ts";
import { InputError } from "../plant/input-error.ts";
import type { Reading } from "../plant/reading.ts";
import { DAY } from "../plant/time.ts";
import { toInternal } from "../plant/units.ts";
import type { TrackRecord } from "../twin/planning/starting-point.ts";
import { STATE_VERSION } from "./plant-twin.ts";
import type { Snapshot } from "./store/checkpoint.ts";
import { readStore } from "./store/data-folder.ts";
import { decode, decodeIfWhole, ResumableTwin } from "./workers/resumable-twin.ts";

/** Older history is of another sludge. */
const MEMORY = 120 * DAY;

const NEEDED: TwinEvent["type"][] = ["estimate", "respirogram"];

export interface TwinRecord extends TrackRecord {
  events: TwinEvent[];
}

/** From the data folder of a service, which may be running. */
export async function storedRecord(model: PlantModel, folder: string): Promise<TwinRecord> {
  const { name } = model.plant;
  const store = readStore(folder);
  try {
    const snapshot = await store.results.checkpoint(name);
    if (!snapshot) throw new InputError(`${folder} holds no twin of ${name}. Give the folder that run had as --data.`);
    if (snapshot.version !== STATE_VERSION)
      throw new InputError(
        `The twin in ${folder} is of another version of sludgetwin. Plan with the one that runs it.`,
      );
    const state = decodeIfWhole(snapshot.state)?.twin;
    if (!state)
      throw new InputError(`The checkpoint of ${name} in ${folder} is damaged. Start run, which makes a new one.`);
    const to = state.align.closed ?? 0;
    const inputs = new Inputs(model);
    for (const reading of store.log.readings(name)) if (reading.time >= to - MEMORY - DAY) inputs.add(reading);
    return recordOf(state, store.history.events(name, { from: to - MEMORY, to, types: NEEDED }), inputs);
  } finally {
    store.close();
  }
}

/** From recorded readings, in time order, which a fresh twin works through. */
export async function replayedRecord(
  model: PlantModel,
  batches: AsyncIterable<Reading[]> | Iterable<Reading[]>,
): Promise<TwinRecord> {
  const twin = new ResumableTwin(model);
  const inputs = new Inputs(model);
  const events: TwinEvent[] = [];
  let snapshot: Snapshot | undefined;
  const feed = (entries: LogEntry[]): void => {
    for (let rest = entries; rest.length > 0; ) {
      const progress = twin.advance(rest);
      events.push(...progress.events.filter(({ type }) => NEEDED.includes(type)));
      snapshot = progress.snapshot ?? snapshot;
      rest = rest.slice(progress.taken);
    }
  };
  let now = 0;
  for await (const batch of batches) {
    for (const reading of batch) inputs.add(reading);
    feed(batch.flatMap((reading) => [{ tick: reading.time }, reading]));
    now = batch.at(-1)?.time ?? now;
  }
  feed([{ tick: now + Math.round(model.plant.wait * DAY) + 1 }]);
  if (!snapshot) throw new InputError("The recording gave the twin nothing to work on. See what check says of it.");
  const recent = events.filter(({ time }) => Date.parse(time) >= now - MEMORY);
  return recordOf(decode(snapshot.state).twin, recent, inputs);
}

const recordOf = (state: TwinRecord["state"], events: TwinEvent[], { series }: Inputs): TwinRecord => ({
  state,
  events,
  estimates: events.filter((event) => event.type === "estimate"),
  inputs: series,
});

/** The good readings of the sensors that drive a model. */
class Inputs {
  readonly series = new Map<string, Series>();
  private readonly model: PlantModel;
  private readonly driving: string[];

  constructor(model: PlantModel) {
    this.model = model;
    this.driving = inputSensors(buildFlowsheet(model));
  }

  add({ sensor, time, value, quality }: Reading): void {
    const unit = this.model.plant.sensors.get(sensor)?.unit;
    if (!unit || quality === "bad" || !this.driving.includes(sensor)) return;
    const series = this.series.get(sensor) ?? { times: [], values: [] };
    insert(series, time, toInternal(value, unit));
    this.series.set(sensor, series);
  }
}

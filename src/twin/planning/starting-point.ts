import { dialValue } from "../../model/flowsheet/equations.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { cycleLength } from "../../model/programme.ts";
import type { Series } from "../../model/series.ts";
import type { EstimateEvent } from "../../plant/events.ts";
import { InputError } from "../../plant/input-error.ts";
import { fromInternal } from "../../plant/units.ts";
import { InputRecord } from "../reactor/input-record.ts";
import { Reactor } from "../reactor/reactor.ts";
import type { TwinState } from "../twin.ts";
import { type Affinities, constantIn, plateausOf, varied } from "./acclimatising-model.ts";
import type { Contents } from "./dosed-plant.ts";
import { AFFINITIES, dailySightings, FEWEST_DAYS, newestEpisode } from "./episodes.ts";
import { fitHistory, type HistoryFit } from "./history-fit.ts";

/** What a twin has seen and concluded. */
export interface TrackRecord {
  state: TwinState;
  /** In time order, up to the state's own time. */
  estimates: EstimateEvent[];
  /** The sensors that drive the model, in internal units. */
  inputs: ReadonlyMap<string, Series>;
}

export interface StartingPoint {
  model: PlantModel;
  contents?: Contents;
  /** When the plan's first day begins, if it follows a twin. */
  time?: number;
  fit?: HistoryFit;
  notes: string[];
}

/** The sludge as the twin of `own` has it. A surfactant that `isNew` meets K_S1 and K_I at their beginning. */
export function startFromTwin(
  own: PlantModel,
  planned: PlantModel,
  record: TrackRecord,
  isNew: boolean,
): StartingPoint {
  const newest = new Map(record.estimates.map(({ parameter, value }) => [parameter, value]));
  const present = presentOf(own, record, newest);
  const notes: string[] = [];
  if (!present)
    notes.push("The twin ran with another plant file, so only K_S1 and K_I are its own, and not the biomass.");
  const known = present?.values ?? new Map([...newest].filter(([name]) => AFFINITIES.some((each) => each === name)));
  const tracked = varied(
    planned,
    {},
    [...known].filter(([name]) => planned.process.parameters.has(name)),
  );

  // Readings may be kept for less long than estimates.
  const fedSince = Math.max(...[...record.inputs.values()].map(({ times }) => times[0]));
  const episode = newestEpisode(dailySightings(record.estimates).filter(({ time }) => time >= fedSince));
  const fit = episode && fitHistory(tracked, episode, record.inputs);
  if (!fit)
    notes.push(`The constants are not fitted: that needs ${FEWEST_DAYS} days of both K_S1 and K_I on one surfactant.`);
  const model = varied(tracked, {}, fit?.values);
  const time = present?.time ?? record.state.align.closed ?? undefined;

  const isProgress = ([name]: [string, number]): boolean => /\.K_(S1|I)_acc$/.test(name);
  if (isNew) return { model, contents: new Map([...known].filter((entry) => !isProgress(entry))), time, fit, notes };
  if ([...known].some(isProgress)) return { model, contents: known, time, fit, notes };
  const [K_S1, K_I] = AFFINITIES.map((name) => known.get(name));
  if (K_S1 === undefined || K_I === undefined)
    throw new InputError(
      `The twin of ${own.plant.name} does not know how far its sludge has come. Run it with track: [K_S1, K_I], or give --new-surfactant.`,
    );
  return { model: startingAt(model, { K_S1, K_I }), contents: known, time, fit, notes };
}

/** The same plateaus, from other first values. Where those lie before the model's own beginning, it begins there. */
export function startingAt(model: PlantModel, now: Affinities): PlantModel {
  const plateaus = plateausOf(model);
  const toFall = Math.max(now.K_S1 - plateaus.K_S1, 0);
  const fall = Math.max(
    constantIn(model, "K_S1_acc_max"),
    toFall / (1 - Math.min(constantIn(model, "f_S1_acc"), 0.03)),
  );
  const toRise = Math.max(plateaus.K_I - now.K_I, 0);
  const tanks = model.plant.tanks.map(({ initial: { K_S1_acc: _, K_I_acc: __, ...initial }, ...tank }) => ({
    ...tank,
    initial,
  }));
  const values = {
    K_S1_0: plateaus.K_S1 + fall,
    K_S1_acc_max: fall,
    f_S1_acc: fall > 0 ? 1 - toFall / fall : 1,
    K_I_0: plateaus.K_I - toRise,
    K_I_acc_max: toRise,
    f_I_acc: 0,
  };
  return varied(model, { tanks }, Object.entries(values));
}

/** The twin's states and tracked parameters, once the cycle that is running is over. Nothing if they are not `own`'s. */
function presentOf(
  own: PlantModel,
  { state }: TrackRecord,
  newest: ReadonlyMap<string, number>,
): { time: number; values: Contents } | undefined {
  const { system, flowsheet, reported } = new Reactor(own);
  const [x, now] = [state.track.horizon?.now.mean, state.align.closed];
  if (!x || now === null) throw new InputError(`The twin of ${own.plant.name} has no estimate yet. Let it run first.`);
  if (x.length !== system.states.length) return undefined;

  // A checkpoint holds no names. It is this plant file's if, read with it, it gives the estimates that the twin gave.
  const programme = new InputRecord(flowsheet, state.track.inputs).programme();
  const trajectory = system.from(x);
  const outputs = system.observe(trajectory, system.timetable.opening(programme, now).after).values;
  const agrees = reported.every(({ name, row, unit }) => {
    const value = fromInternal(outputs[row], unit);
    return Math.abs(value - (newest.get(name) ?? Number.NaN)) <= 1e-3 * Math.abs(value);
  });
  if (!agrees) return undefined;

  const length = own.plant.cycle ? cycleLength(own.plant.cycle) : 0;
  const started = programme.cycleStarts ? programme.cycleStarts.at(-1) : now - ((now - programme.origin) % length);
  const time = length && started !== undefined ? Math.max(started + length, now) : now;
  for (const segment of system.timetable.segments(programme, now, time))
    system.advance(trajectory, { ...segment, restarts: false });
  const values = system.states.map(({ name, dial }, slot): [string, number] => [
    name,
    dial ? dialValue(dial, x[slot]) : Math.max(trajectory.x[slot], 0),
  ]);
  return { time, values: new Map(values) };
}

import { concatMap, map, type OperatorFunction, pipe } from "rxjs";
import type { LogEntry } from "../ingest/log.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { Action } from "../plant/action.ts";
import type { StatusEvent, TwinEvent } from "../plant/events.ts";
import { isoTime } from "../plant/time.ts";
import { type AcclimatisationState, acclimatisationEvents } from "./acclimatisation.ts";
import { Aligner, type AlignState, type Beat, newAlignState, type Step } from "./align.ts";
import { type Assessment, assess } from "./assessment.ts";
import { Forecaster, type ForecastState, type Foreseen, newForecastState } from "./forecast/forecaster.ts";
import { Foresight } from "./foresight/foresight.ts";
import { Reactor } from "./reactor/reactor.ts";
import { newTrackerState, Tracker, type TrackerState } from "./reactor/tracker.ts";
import { estimateEvents, fitEvents, forecastEvents } from "./report.ts";
import { Respirometer, type RespirometerState, respirometerStateFor, type Trial } from "./respirometer/respirometer.ts";
import { newValidateState, type ValidateState, Validator } from "./sensors/validate.ts";
import { newStructureState, StructureSelector, type StructureState } from "./structure/selector.ts";

/** All that the twin remembers, as plain data. */
export interface TwinState {
  align: AlignState;
  validate: ValidateState;
  track: TrackerState;
  structure: StructureState;
  acclimatisation: AcclimatisationState;
  forecast: ForecastState;
  respirometer: RespirometerState | null;
  status: StatusEvent["state"] | null;
}

export function newTwinState(): TwinState {
  return {
    align: newAlignState(),
    validate: newValidateState(),
    track: newTrackerState(),
    structure: newStructureState(),
    acclimatisation: {},
    forecast: newForecastState(),
    respirometer: null,
    status: null,
  };
}

/** What the twin finds at one moment: after a step of the tanks, a respirogram or an operator's action. */
export interface Findings {
  time: number;
  events: TwinEvent[];
  assessment?: Assessment;
  trial?: Trial;
  action?: Action;
  /** Looks ahead from this moment. */
  foresight: Foresight;
}

/** From a plant's log to what the twin finds in it. It reads no clock and no random source. */
export function twin(model: PlantModel, state: TwinState): OperatorFunction<LogEntry, Findings> {
  const { plant } = model;
  const reactor = new Reactor(model);
  const aligner = new Aligner(plant, state.align);
  const tanks = followTanks(reactor, state);
  state.respirometer = plant.respirometer ? respirometerStateFor(plant, plant.respirometer, state.respirometer) : null;
  const respirometer = state.respirometer && new Respirometer(plant, state.respirometer);
  const foresight = new Foresight(reactor, state.track, state.forecast.outlook);

  // A generator, so that each finding is acted on before the twin moves on to the next.
  function* take(beat: Beat): Generator<Omit<Findings, "foresight">> {
    if ("reading" in beat) yield* respirometer?.take(beat.reading, beat.time) ?? [];
    else if ("action" in beat) {
      if (beat.action.action === "renew-sludge") respirometer?.renewSludge();
      yield { ...beat, events: [] };
    } else {
      yield* respirometer?.passTime(beat.end) ?? [];
      yield tanks(beat);
    }
  }

  return pipe(
    concatMap((entry: LogEntry) => aligner.push(entry)),
    concatMap(take),
    map((findings) => ({ ...findings, foresight })),
  );
}

/** validate -> estimate -> forecast -> report */
function followTanks(reactor: Reactor, state: TwinState): (step: Step) => Omit<Findings, "foresight"> {
  const validator = new Validator(reactor.flowsheet, state.validate);
  const tracker = new Tracker(reactor, state.track);
  const selector = new StructureSelector(reactor, tracker.inputs, state.structure);
  const forecaster = new Forecaster(reactor, tracker.inputs, state.forecast);

  return (aligned) => {
    const validated = validator.check(aligned);
    const tracked = tracker.track(validated);
    const step = forecaster.forecast(tracked);
    const events = [
      ...statusChange(state, step),
      ...estimateEvents(reactor, step),
      ...acclimatisationEvents(reactor, state.acclimatisation, step),
      ...selector.select(step),
      ...fitEvents(reactor, step),
      ...forecastEvents(step),
    ];
    return { time: step.end, events, assessment: assess(reactor, step) };
  };
}

function statusChange(state: TwinState, { end, status }: Foreseen): StatusEvent[] {
  if (state.status === status.state) return [];
  state.status = status.state;
  return [{ type: "status", time: isoTime(end), ...status }];
}

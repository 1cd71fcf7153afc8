import { concatMap, map, type OperatorFunction, pipe } from "rxjs";
import type { LogEntry } from "../ingest/log.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { StatusEvent, TwinEvent } from "../plant/events.ts";
import { isoTime } from "../plant/time.ts";
import { type AcclimatisationState, acclimatisationEvents } from "./acclimatisation.ts";
import { Aligner, type AlignState, newAlignState } from "./align.ts";
import { type Assessment, assess } from "./assessment.ts";
import { Forecaster, type ForecastState, type Foreseen, newForecastState } from "./forecast/forecaster.ts";
import { Reactor } from "./reactor/reactor.ts";
import { newTrackerState, Tracker, type TrackerState } from "./reactor/tracker.ts";
import { estimateEvents, fitEvents, forecastEvents } from "./report.ts";
import { type ValidateState, Validator } from "./sensors/validate.ts";
import { newStructureState, StructureSelector, type StructureState } from "./structure/selector.ts";

/** All that the twin remembers, as plain data. */
export interface TwinState {
  align: AlignState;
  validate: ValidateState;
  track: TrackerState;
  structure: StructureState;
  acclimatisation: AcclimatisationState;
  forecast: ForecastState;
  status: StatusEvent["state"] | null;
}

export function newTwinState(): TwinState {
  return {
    align: newAlignState(),
    validate: {},
    track: newTrackerState(),
    structure: newStructureState(),
    acclimatisation: {},
    forecast: newForecastState(),
    status: null,
  };
}

export interface Findings {
  events: TwinEvent[];
  assessment: Assessment;
}

/** From a plant's log to what the twin finds at each step. It reads no clock and no random source. */
export function twin(model: PlantModel, state: TwinState): OperatorFunction<LogEntry, Findings> {
  const reactor = new Reactor(model);
  const aligner = new Aligner(model.plant, state.align);
  const validator = new Validator(reactor.flowsheet, state.validate);
  const tracker = new Tracker(reactor, state.track);
  const selector = new StructureSelector(reactor, tracker.inputs, state.structure);
  const forecaster = new Forecaster(reactor, tracker.inputs, state.forecast);

  return pipe(
    concatMap((entry: LogEntry) => aligner.push(entry)),
    map((step) => validator.check(step)),
    map((step) => tracker.track(step)),
    map((step) => forecaster.forecast(step)),
    map((step) => ({
      events: [
        ...statusChange(state, step),
        ...estimateEvents(reactor, step),
        ...acclimatisationEvents(reactor, state.acclimatisation, step),
        ...selector.select(step),
        ...fitEvents(reactor, step),
        ...forecastEvents(step),
      ],
      assessment: assess(reactor, step),
    })),
  );
}

function statusChange(state: TwinState, { end, status }: Foreseen): StatusEvent[] {
  if (state.status === status.state) return [];
  state.status = status.state;
  return [{ type: "status", time: isoTime(end), ...status }];
}

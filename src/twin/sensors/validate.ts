import type { Flowsheet } from "../../model/flowsheet/flowsheet.ts";
import { DAY } from "../../plant/time.ts";
import type { Step } from "../align.ts";
import { type Checked, CrossCheck, type CrossCheckState, newCrossCheckState } from "./cross-check.ts";
import { withHeldValues } from "./hold.ts";
import { isLinkDown, rollCall } from "./link.ts";
import { byTheMinute } from "./thin.ts";
import { newWatchState, Watch, type WatchState } from "./watch.ts";

export interface ValidStep extends Omit<Step, "readings">, Checked {}

export interface ValidateState {
  watches: Record<string, WatchState>;
  inputs: CrossCheckState;
}

export const newValidateState = (): ValidateState => ({ watches: {}, inputs: newCrossCheckState() });

/** Keeps from the estimator what a sensor cannot have meant. */
export class Validator {
  private readonly flowsheet: Flowsheet;
  private readonly state: ValidateState;
  private readonly stepwise: ReadonlySet<string | undefined>;
  private readonly idle: number;

  constructor(flowsheet: Flowsheet, state: ValidateState) {
    const { cycle } = flowsheet.model.plant;
    this.flowsheet = flowsheet;
    this.state = state;
    const held = flowsheet.equations.inputs.flatMap((input) =>
      input.kind === "sensor" && input.holds ? input.sensor : [],
    );
    this.stepwise = new Set([...held, cycle?.startsOn]);
    const resting = cycle?.phases.filter(({ phase }) => ["settle", "draw", "idle"].includes(phase)) ?? [];
    this.idle = resting.reduce((sum, phase) => sum + phase.for * DAY, 0);
  }

  check({ readings, ...step }: Step): ValidStep {
    const { state, flowsheet } = this;
    if (step.first) Object.assign(state, newValidateState());
    const watches = new Map<string, Watch>();
    for (const [name, sensor] of flowsheet.model.plant.sensors) {
      state.watches[name] ??= newWatchState(step.end);
      const continuous = !this.stepwise.has(name) && sensor.every !== "irregular" && !sensor.onChange;
      watches.set(name, new Watch(sensor, continuous, state.watches[name]));
    }
    const all = [...watches.values()];
    // Judged before this step's readings, which come too late to vouch for the time before them.
    const mayHold = !isLinkDown(all, step.start);
    const samples = [...watches].flatMap(([name, watch]) => {
      const own = readings.filter(({ sensor }) => sensor === name);
      const isFilledIn = watch.reportsOnChange && !this.stepwise.has(name);
      if (isFilledIn && mayHold) return withHeldValues(watch, own, step.start, step.end);
      const passed = own.flatMap((reading) => watch.take(reading));
      return watch.continuous || isFilledIn ? byTheMinute(passed) : passed;
    });
    const withdrawn = [...watches].flatMap(([sensor, watch]) => {
      const after = watch.flatSince();
      return after === undefined ? [] : { sensor, after };
    });
    const valid = { ...step, samples, withdrawn, unknown: [], ...rollCall(all, step.end, this.idle) };
    const linkLost = valid.heard.length === 0 ? Math.max(...all.map(({ heardAt }) => heardAt)) : undefined;
    new CrossCheck(flowsheet.model, state.inputs).check(
      valid,
      (name) => linkLost ?? watches.get(name)?.lapse(step.end),
    );
    return valid;
  }
}

import { type Contest, type Entrant, judge, newContest, type Rules } from "../../estimator/selection.ts";
import { cycleLength } from "../../model/programme.ts";
import { rivalModels } from "../../model/rivals.ts";
import type { StructureEvent } from "../../plant/events.ts";
import { HOUR, isoTime } from "../../plant/time.ts";
import type { InputRecord } from "../reactor/input-record.ts";
import type { Reactor } from "../reactor/reactor.ts";
import type { Tracked } from "../reactor/tracker.ts";
import { Rival, type RivalState } from "./rival.ts";

/** A rival this far behind is given the host's state again. */
const HOPELESS = -8;

export interface StructureState {
  contest: Contest;
  rivals: Record<string, RivalState>;
}

export const newStructureState = (): StructureState => ({ contest: newContest(), rivals: {} });

/** Runs the plant file's rival models beside its own, and says when another predicts the readings better. */
export class StructureSelector {
  private readonly host: Reactor;
  private readonly inputs: InputRecord;
  private readonly state: StructureState;
  private readonly rivals: Map<string, Rival>;
  private readonly rules: Rules;

  constructor(host: Reactor, inputs: InputRecord, state: StructureState) {
    const { cycle } = host.model.plant;
    this.host = host;
    this.inputs = inputs;
    this.state = state;
    this.rivals = new Map(
      [...rivalModels(host.model)].map(([name, model]) => {
        state.rivals[name] ??= { horizon: null, seeded: 0 };
        return [name, new Rival(model, host, state.rivals[name])];
      }),
    );
    // The models of a batch differ in the shape of a whole cycle.
    const memory = cycle ? cycleLength(cycle) : 4 * HOUR;
    this.rules = { memory, dwell: memory / 2 };
  }

  select(step: Tracked): StructureEvent[] {
    const { state, host, rules } = this;
    const { estimate, start, end } = step;
    if (step.first) for (const rival of Object.values(state.rivals)) rival.horizon = null;
    if (this.rivals.size === 0 || !estimate) return [];

    const { structure, model } = host.model.plant;
    const entrants: Entrant[] = [{ name: structure?.name ?? model, parameters: host.tracked.length }];
    for (const [name, rival] of this.rivals) {
      const likelihood = rival.follow(step, estimate, this.inputs.programme());
      const comparable = likelihood !== undefined && estimate.likelihood !== undefined;
      entrants.push({
        name,
        parameters: rival.reactor.tracked.length,
        advantage: comparable ? likelihood - Number(estimate.likelihood) : undefined,
      });
    }
    const previous = state.contest.selected;
    const standing = judge(state.contest, entrants, start, end, rules);
    for (const [name, rival] of this.rivals) {
      const { horizon, seeded } = state.rivals[name];
      if (!horizon || (standing[name] < HOPELESS && end - seeded >= rules.memory / 4)) rival.seed(end, estimate);
    }

    const { selected } = state.contest;
    if (selected === null || selected === previous) return [];
    const evidence = Object.fromEntries(
      Object.entries(standing).map(([name, score]) => [name, Number(score.toFixed(1))]),
    );
    return [{ type: "structure", time: isoTime(end), selected, previous, evidence }];
  }
}

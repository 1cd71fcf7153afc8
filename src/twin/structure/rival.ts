import type { PlantModel } from "../../model/plant-model.ts";
import type { Programme } from "../../model/programme.ts";
import { numericalFault } from "../numerical-fault.ts";
import { Horizon, type HorizonState } from "../reactor/horizon.ts";
import { Reactor } from "../reactor/reactor.ts";
import type { Estimate, Tracked } from "../reactor/tracker.ts";

export interface RivalState {
  horizon: HorizonState | null;
  /** When it last took its state from the plant file's own model. */
  seeded: number;
}

/** Another model of the same plant, estimated on the same readings. */
export class Rival {
  readonly reactor: Reactor;
  private readonly host: Reactor;
  private readonly horizon: Horizon;
  private readonly state: RivalState;

  constructor(model: PlantModel, host: Reactor, state: RivalState) {
    this.reactor = new Reactor(model);
    this.host = host;
    this.horizon = new Horizon(this.reactor);
    this.state = state;
  }

  /** The log-likelihood of the step's readings. Minus infinity if it cannot follow them at all. */
  follow(step: Tracked, { inputsChanged }: Estimate, programme: Programme): number | undefined {
    const { state } = this;
    const { horizon } = state;
    if (!horizon) return undefined;
    let likelihood = Number.NEGATIVE_INFINITY;
    const fault = numericalFault(() => {
      this.horizon.inputsChanged(horizon, inputsChanged);
      // It is allowed no jumps: a model that needs them to keep up is the wrong one.
      this.horizon.open(horizon, step, { jumps: false, learning: false });
      likelihood = this.horizon.solve(horizon, programme).likelihood;
    });
    if (fault) state.horizon = null;
    return likelihood;
  }

  /**
   * A wrong model drifts into wrong states, and would be in no shape to win when the plant changes. So it starts
   * again from the host's, and keeps only its own parameters.
   */
  seed(time: number, { states, scatter, roughness }: Estimate): void {
    const { state, reactor } = this;
    const own = state.horizon?.now.mean ?? reactor.starter.dials();
    const shared = reactor.system.states.map(({ name, dial }) =>
      dial?.kind === "parameter" ? undefined : states[this.host.system.slotOf(name)],
    );
    const x = own.map((value, i) => shared[i]?.value ?? value);
    const deviations = shared.map((known) => known?.deviation);
    state.horizon = this.horizon.startFrom(
      x,
      { scatter: structuredClone(scatter), roughness, dispersion: 1 },
      deviations,
    );
    state.seeded = time;
  }
}

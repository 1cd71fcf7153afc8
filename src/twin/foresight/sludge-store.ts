import type { Trajectory } from "../../model/solver/integrator.ts";
import type { StandIn } from "./stand-in.ts";

/** Takes a share of the sludge out of the tanks, and puts it back unharmed. */
export class SludgeStore {
  private readonly slots: number[];
  private readonly share: number;
  private stored: number[] | undefined;

  constructor({ system }: StandIn, share = 0) {
    const inTanks = system.flowsheet.model.plant.tanks.map(({ name }) => `${name}.`);
    this.slots = system.states.flatMap(({ name, kind }, i) =>
      kind === "particulate" && inTanks.some((tank) => name.startsWith(tank)) ? i : [],
    );
    this.share = share;
  }

  get isInUse(): boolean {
    return this.stored !== undefined;
  }

  keep({ x }: Trajectory, wanted: boolean): void {
    if (wanted === this.isInUse) return;
    const moved = this.stored ?? this.slots.map((slot) => this.share * x[slot]);
    for (const [k, slot] of this.slots.entries()) x[slot] += wanted ? -moved[k] : moved[k];
    this.stored = wanted ? moved : undefined;
  }
}

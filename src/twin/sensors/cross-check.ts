import type { PlantModel } from "../../model/plant-model.ts";
import { cycleLength } from "../../model/programme.ts";
import { MINUTE } from "../../plant/time.ts";
import { type AeratorState, loseTrack, newAeratorState, stuckSince } from "./aerator.ts";
import { believable, newStoppageState, type StoppageState, stoppageFault } from "./stoppage.ts";
import type { Sample, SensorFault } from "./watch.ts";

/** A step's readings, as far as they have been judged. */
export interface Checked {
  end: number;
  samples: Sample[];
  /** Samples that passed earlier, and have since turned out to be of no use. */
  withdrawn: { sensor: string; after: number }[];
  faults: SensorFault[];
  /** The sensors that have reported lately. */
  heard: string[];
  /** The switches and cycle starts that are not known, and since when. The probes are then set aside. */
  unknown: { sensor: string; since: number }[];
}

export interface CrossCheckState {
  stoppages: Record<string, StoppageState>;
  aerators: Record<string, AeratorState>;
  lastCycle: number | null;
}

export const newCrossCheckState = (): CrossCheckState => ({ stoppages: {}, aerators: {}, lastCycle: null });

/** Since when a sensor has missed readings, if it has done so in this step. */
type Lapses = (sensor: string) => number | undefined;

const LATE_CYCLE = 30 * MINUTE;

/** Judges the sensors that drive the model by their place in the plant. A wrong input would be blamed on the sludge. */
export class CrossCheck {
  private readonly model: PlantModel;
  private readonly state: CrossCheckState;

  constructor(model: PlantModel, state: CrossCheckState) {
    this.model = model;
    this.state = state;
  }

  /** Amends the step. */
  check(step: Checked, unheardSince: Lapses): void {
    this.checkInfluent(step);
    this.checkAerators(step, unheardSince);
    this.checkCycle(step);
    if (step.unknown.length === 0) return;
    const after = Math.min(...step.unknown.map(({ since }) => since));
    for (const { name, measures } of this.model.plant.sensors.values())
      if (measures !== undefined) step.withdrawn.push({ sensor: name, after });
  }

  private checkInfluent(step: Checked): void {
    const { influent, sensors } = this.model.plant;
    for (const key of ["flow", "COD", "TKN", "ammonium"]) {
      const sensor = String(influent?.[key]);
      if (!sensors.has(sensor)) continue;
      this.state.stoppages[sensor] ??= newStoppageState(step.end);
      const state = this.state.stoppages[sensor];
      const [own, others] = split(step.samples, sensor);
      step.samples = [...others, ...believable(state, own)];
      if (!faultOf(step, sensor)) step.faults.push(...[stoppageFault(state, sensor, step.end) ?? []].flat());
    }
  }

  private checkAerators(step: Checked, unheardSince: Lapses): void {
    const { plant, process } = this.model;
    for (const { name, aeration } of plant.tanks) {
      const sensor = aeration?.switch;
      if (typeof sensor !== "string" || !plant.sensors.has(sensor)) continue;
      const oxygen = step.samples.filter(
        (sample) => plant.sensors.get(sample.sensor)?.measures === `${name}.${process.roles.oxygen}`,
      );
      this.state.aerators[name] ??= newAeratorState();
      const state = this.state.aerators[name];
      const lost = faultOf(step, sensor)?.since ?? unheardSince(sensor);
      if (lost !== undefined) loseTrack(state);
      const since = lost ?? stuckSince(state, split(step.samples, sensor)[0], oxygen);
      if (since === undefined) continue;
      step.unknown.push({ sensor, since });
      if (lost === undefined) step.faults.push({ sensor, cause: "contradicted", since });
    }
  }

  /** A plant that stands idle looks the same as one whose start was not reported, and has nothing to teach. */
  private checkCycle(step: Checked): void {
    const { cycle } = this.model.plant;
    if (cycle?.startsOn === undefined) return;
    this.state.lastCycle = split(step.samples, cycle.startsOn)[0].at(-1)?.time ?? this.state.lastCycle;
    const due = (this.state.lastCycle ?? Number.POSITIVE_INFINITY) + cycleLength(cycle);
    if (step.end >= due + LATE_CYCLE) step.unknown.push({ sensor: cycle.startsOn, since: due });
  }
}

const faultOf = ({ faults }: Checked, sensor: string): SensorFault | undefined =>
  faults.find((fault) => fault.sensor === sensor);

const split = (samples: Sample[], sensor: string): [own: Sample[], others: Sample[]] => [
  samples.filter((sample) => sample.sensor === sensor),
  samples.filter((sample) => sample.sensor !== sensor),
];

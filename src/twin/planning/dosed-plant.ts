import type { Linear } from "../../estimator/constrained/quadratic-programme.ts";
import { constantOf } from "../../model/algebra/term.ts";
import { buildFlowsheet } from "../../model/flowsheet/flowsheet.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import { cycleLength, type Programme, type Segment } from "../../model/programme.ts";
import { programmeFor } from "../../model/simulate.ts";
import type { Trajectory } from "../../model/solver/integrator.ts";
import { Starter, usualDrive } from "../../model/start.ts";
import { System } from "../../model/system.ts";
import type { Plant } from "../../plant/plant.ts";
import { DAY, HOUR, MINUTE } from "../../plant/time.ts";
import { varied } from "./acclimatising-model.ts";
import { addLedger, DOSE, type Entry, LEVELS, TOTALS } from "./ledger.ts";
import { usualLoad, withoutSurfactant } from "./usual-feed.ts";

const TOLERANCE = 3e-5;
const ENTRIES = [...TOTALS, ...LEVELS];
/** How often an effluent that flows all day is looked at. */
const SAMPLING = 8 * HOUR;
const SHORTEST_CYCLE = HOUR;
/** The demand for oxygen peaks within a cycle, and is looked at this often where it is asked for. */
const UPTAKE_SAMPLING = 20 * MINUTE;

/** The values of some of a plant's states, by name. */
export type Contents = ReadonlyMap<string, number>;

/** The end of a day. Totals count from the start of the run. `effluentCOD` and `uptake` are the day's highest. */
export type Day = Record<Entry, Linear>;

export interface RunOptions {
  /** For gradients: the unknown that each day's dose belongs to, in rising order. */
  unknowns?: number[];
  findsPeakUptake?: boolean;
  /** A looser one, for a first look. */
  tolerance?: number;
}

/** A plant in which daily doses take the place of all the surfactant that its file feeds it. */
export class DosedPlant {
  readonly model: PlantModel;
  private readonly system: System;
  private readonly programme: Programme;
  private readonly start: Float64Array;
  private readonly doseSlot: number;
  private readonly timetable: Segment[][] = [];

  /** What `contents` leaves out starts as the plant file says. */
  constructor(model: PlantModel, contents: Contents = new Map()) {
    checkLayout(model.plant);
    const flowsheet = buildFlowsheet(varied(model, withoutSurfactant(model.plant)));
    const ledger = addLedger(flowsheet);
    this.model = model;
    this.system = new System(
      flowsheet,
      ENTRIES.map((entry) => ledger[entry]),
      TOLERANCE,
    );
    this.programme = programmeFor(flowsheet, new Map());
    this.doseSlot = this.system.slotOf(DOSE);
    this.start = this.usualState().map((value, slot) => contents.get(this.system.states[slot].name) ?? value);
  }

  /** Before the first dose. */
  opening(): Day {
    return this.observe(this.system.from(this.start), this.system.timetable.opening(this.programme, 0));
  }

  /** A day's dose, in g COD/m3, is shared among the batch cycles that start on that day. */
  run(doses: ArrayLike<number>, { unknowns, findsPeakUptake, tolerance }: RunOptions = {}): Day[] {
    const { system, doseSlot } = this;
    const columns = unknowns ? unknowns[unknowns.length - 1] + 1 : 0;
    const sensitivities = unknowns && { columns, values: new Float64Array(this.start.length * columns) };
    const trajectory = { ...system.from(this.start, sensitivities), tolerance };
    let last = system.timetable.opening(this.programme, 0);
    const before = this.observe(trajectory, last);

    return Array.from(doses, (dose, day) => {
      const segments = findsPeakUptake ? this.cut(day, UPTAKE_SAMPLING) : this.segmentsOf(day);
      const share = 1 / this.feedsOn(day);
      trajectory.x[doseSlot] = share * dose;
      sensitivities?.values.fill(0, doseSlot * columns, (doseSlot + 1) * columns);
      if (sensitivities) sensitivities.values[doseSlot * columns + unknowns[day]] = share;

      const seen: Day[] = [];
      const drawn: Day[] = [];
      for (const segment of segments) {
        // A restart waits until here, so that the draw before it can be seen, and it has its own day's dose.
        if (last.restarts) system.advance(trajectory, { ...last, days: 0 });
        system.advance(trajectory, { ...segment, restarts: false });
        seen.push(this.observe(trajectory, segment));
        if (segment.restarts || !this.model.plant.cycle) drawn.push(...seen.slice(-1));
        last = segment;
      }
      const end = {
        ...seen[seen.length - 1],
        uptake: highest(seen, "uptake"),
        effluentCOD: highest(drawn, "effluentCOD"),
      };

      for (const total of TOTALS) end[total] = { ...end[total], value: end[total].value - before[total].value };
      return end;
    });
  }

  private feedsOn(day: number): number {
    const { cycle } = this.model.plant;
    return cycle ? Math.ceil(((day + 1) * DAY) / cycleLength(cycle)) - Math.ceil((day * DAY) / cycleLength(cycle)) : 1;
  }

  private segmentsOf(day: number): Segment[] {
    this.timetable[day] ??= this.cut(day, this.model.plant.cycle ? DAY : SAMPLING);
    return this.timetable[day];
  }

  private cut(day: number, every: number): Segment[] {
    const stops = Array.from({ length: DAY / every }, (_, i) => day * DAY + i * every);
    return this.system.timetable.segments(this.programme, day * DAY, (day + 1) * DAY, stops);
  }

  private observe(trajectory: Trajectory, { after }: Segment): Day {
    const { values, gradients } = this.system.observe(trajectory, after);
    const columns = trajectory.sensitivities?.columns ?? 0;
    const day = {} as Day;
    for (const [row, entry] of ENTRIES.entries())
      day[entry] = { value: values[row], gradient: gradients.subarray(row * columns, (row + 1) * columns) };
    return day;
  }

  /** The sludge has grown on the usual feed, but the coming surfactant is as new to it as the plant file says. */
  private usualState(): Float64Array {
    const { system } = this;
    const starter = new Starter(system);
    const trajectory = system.from(starter.dials());
    trajectory.x[this.doseSlot] = usualLoad(this.model);
    starter.start(
      trajectory,
      usualDrive(system, (name) => this.programme.series(name).values[0]),
    );
    return trajectory.x.map((value, slot) => {
      const { name, kind, given, seed } = system.states[slot];
      const isReset = (kind === "fixed" && !given) || TOTALS.some((total) => total === name);
      return isReset ? (constantOf(seed) ?? value) : value;
    });
  }
}

const highest = (days: Day[], entry: Entry): Linear =>
  days.reduce((most, day) => (day[entry].value > most[entry].value ? day : most))[entry];

function checkLayout({ file, cycle, influent }: Plant): void {
  if (!cycle && !influent) file.fail(["tanks"], "a closed batch cannot be fed daily. Add a cycle, or an influent.");
  if (cycle && (cycleLength(cycle) < SHORTEST_CYCLE || cycleLength(cycle) > DAY))
    file.fail(["cycle", "phases"], "for daily doses, a cycle must last from 1 to 24 h.");
}

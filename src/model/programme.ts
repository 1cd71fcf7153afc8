import type { Cycle } from "../plant/plant.ts";
import { DAY } from "../plant/time.ts";
import type { Input } from "./flowsheet/equations.ts";
import { between, countUpTo, lineAt, type Series } from "./series.ts";
import type { Drive } from "./solver/ode.ts";

/** A stretch of time in which every input follows a straight line. */
export interface Segment extends Drive {
  end: number;
  days: number;
  /** The inputs as they are from `end` on, which is what a reading at that instant sees. */
  after: Drive;
  /** A new batch cycle begins at `end`. */
  restarts: boolean;
}

/** What the plant is given over time. */
export interface Programme {
  /** When timers and cycles without a sensor start. */
  origin: number;
  series(sensor: string): Series;
  /** Times at which a sensor has started a batch cycle. */
  cycleStarts?: number[];
}

const PHASES: Record<string, Cycle["phases"][number]["phase"][]> = {
  filling: ["fill", "aerated-fill"],
  aerating: ["aerated-fill", "react"],
  reacting: ["fill", "aerated-fill", "mix", "react"],
};

const ms = (days: number): number => Math.round(days * DAY);

export const cycleLength = ({ phases }: Cycle): number => phases.reduce((sum, phase) => sum + ms(phase.for), 0);

/** Cuts a programme into segments for one plant's inputs. */
export class Timetable {
  private readonly inputs: readonly Input[];
  private readonly cycle: Cycle | undefined;
  private readonly phaseEnds: number[] = [];

  constructor(inputs: readonly Input[], cycle: Cycle | undefined) {
    this.inputs = inputs;
    this.cycle = cycle;
    for (const phase of cycle?.phases ?? []) this.phaseEnds.push((this.phaseEnds.at(-1) ?? 0) + ms(phase.for));
  }

  /** The segments that cover (from, to]. One ends at each of `stops`. */
  segments(programme: Programme, from: number, to: number, stops: readonly number[] = []): Segment[] {
    const starts = this.cycleStarts(programme, from, to);
    const corners = stops.concat(
      to,
      ...this.inputs.map((input) => cornersOf(input, programme, from, to)),
      starts.flatMap((start) => [start, ...this.phaseEnds.map((end) => start + end)]),
    );
    const ends = [...new Set(corners)].filter((t) => t > from && t <= to).sort((a, b) => a - b);
    let start = from;
    let drive = this.driveAt(programme, from, starts);
    return ends.map((end) => {
      const after = this.driveAt(programme, end, starts);
      const restarts = lastUpTo(starts, end) === end;
      const segment = { u: drive.u, slope: drive.slope, end, days: (end - start) / DAY, after, restarts };
      start = end;
      drive = after;
      return segment;
    });
  }

  /** A segment of no length, for the first instant of a run. */
  opening(programme: Programme, time: number): Segment {
    return { ...this.segments(programme, time - 1, time)[0], days: 0 };
  }

  /** The starts up to `to`, from the one that is running at `from`. */
  private cycleStarts({ origin, cycleStarts }: Programme, from: number, to: number): number[] {
    if (!this.cycle) return [];
    if (!cycleStarts) return periodic(origin, cycleLength(this.cycle), from, to);
    return cycleStarts.slice(Math.max(countUpTo(cycleStarts, from) - 1, 0), countUpTo(cycleStarts, to));
  }

  private driveAt(programme: Programme, time: number, starts: number[]): Drive {
    const drive = { u: new Float64Array(this.inputs.length), slope: new Float64Array(this.inputs.length) };
    const started = lastUpTo(starts, time);
    const age = time - (started ?? programme.origin);
    // Before its first cycle and after its last phase, a batch reactor is idle.
    const phase = (started !== undefined && this.cycle?.phases[countUpTo(this.phaseEnds, age)]?.phase) || "idle";
    for (let i = 0; i < this.inputs.length; i++) {
      const input = this.inputs[i];
      if (input.kind === "sensor") {
        const [value, slope] = lineAt(programme.series(input.sensor), time, input.holds);
        drive.u[i] = value;
        drive.slope[i] = slope * DAY;
      } else if (input.kind === "timer") {
        const period = ms(input.on) + ms(input.off);
        drive.u[i] = Number((((time - programme.origin) % period) + period) % period < ms(input.on));
      } else if (input.kind === "age") [drive.u[i], drive.slope[i]] = [age / DAY, 1];
      else if (input.kind !== "rounding") drive.u[i] = Number(PHASES[input.kind].includes(phase));
    }
    return drive;
  }
}

function lastUpTo(times: number[], time: number): number | undefined {
  const count = countUpTo(times, time);
  return count > 0 ? times[count - 1] : undefined;
}

function cornersOf(input: Input, programme: Programme, from: number, to: number): number[] {
  if (input.kind === "timer") {
    const on = ms(input.on);
    return periodic(programme.origin, on + ms(input.off), from, to).flatMap((start) => [start, start + on]);
  }
  if (input.kind !== "sensor") return [];
  const series = programme.series(input.sensor);
  const { times, values } = between(series, from, to);
  if (!input.holds) return times;
  return times.filter((_, i) => values[i] !== (i === 0 ? lineAt(series, from, true)[0] : values[i - 1]));
}

function periodic(origin: number, period: number, from: number, to: number): number[] {
  const times: number[] = [];
  for (let time = origin + Math.floor((from - origin) / period) * period; time <= to; time += period) times.push(time);
  return times;
}

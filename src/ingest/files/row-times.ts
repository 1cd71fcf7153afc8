import { DAY } from "../../plant/time.ts";
import type { Header } from "./header.ts";
import { type Direction, type LocalTime, RepeatedHour } from "./local-time.ts";
import type { Remarks } from "./report.ts";
import { cellAt, type Row } from "./table.ts";
import { timeTextOf } from "./time-columns.ts";
import type { TimeScale } from "./time-scale.ts";

export interface Timing {
  scale: TimeScale;
  local: LocalTime;
  direction: Direction;
  /** The file gives all of one tag and then all of the next, so each goes through the night by itself. */
  tagByTag: boolean;
}

export function isTagByTag({ sample, long }: Header): boolean {
  const tags = long ? sample.map((row) => cellAt(row, long.sensor)) : [];
  const runs = tags.filter((tag, i) => tag !== tags[i - 1]);
  return new Set(runs).size === runs.length && runs.length <= tags.length / 2;
}

/** Judged by the first rows, series by series. */
export function directionOf({ sample, time, long }: Header, scale: TimeScale): Direction {
  const latest = new Map<string, number>();
  let [forward, back] = [0, 0];
  for (const row of sample) {
    const series = long ? cellAt(row, long.sensor) : "";
    const now = scale.read(timeTextOf(row, time))?.time;
    if (now === undefined) continue;
    const before = latest.get(series) ?? now;
    if (now > before) forward++;
    if (now < before) back++;
    latest.set(series, now);
  }
  // One step the wrong way is what the repeated hour itself looks like.
  if (Math.min(forward, back) > 1 + (forward + back) / 10) return 0;
  return back > forward ? -1 : 1;
}

/** Gives each row of one pass through a file its instant, or says why it has none. */
export class RowTimes {
  private readonly repeatedHours = new Map<string, RepeatedHour>();
  private previousClock = Number.NaN;
  private daysPassed = 0;

  constructor(
    private readonly timing: Timing,
    private readonly remarks: Remarks,
  ) {}

  /** `series` is the tag, in a file with a row for each reading. */
  instantOf(text: string, row: Row, series: string): number | string {
    const { scale, local, direction, tagByTag } = this.timing;
    const moment = scale.read(text);
    if (!moment) return text === "" ? "it has no time" : "its time cannot be read";
    const time = scale.wrapsAtMidnight ? this.unwrapped(moment.time) : moment.time;
    if (moment.offset !== undefined) return time - moment.offset;

    const instants = local.instantsOf(time);
    if (instants.length === 1) return instants[0];
    if (instants.length === 0)
      return "its time is in the hour that the clocks skip; if the logger keeps no summer time, give --timezone like UTC+1";
    if (direction === 0)
      return "its time is in the hour that the clocks repeat, and the rows are in no order that tells which";
    const key = tagByTag ? series : "";
    const hour = this.repeatedHours.get(key) ?? new RepeatedHour(direction);
    this.repeatedHours.set(key, hour);
    this.remarks.assume(
      "row",
      "its time is in the hour that the clocks repeat, and the order of the rows told which",
      row.line,
      text,
    );
    return hour.choose(instants, series);
  }

  private unwrapped(clock: number): number {
    const { direction } = this.timing;
    if ((this.previousClock - clock) * direction > DAY / 2) this.daysPassed += direction;
    this.previousClock = clock;
    return clock + this.daysPassed * DAY;
  }
}

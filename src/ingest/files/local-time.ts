import { Info, type Zone } from "luxon";
import { InputError, quoted } from "../../plant/input-error.ts";
import { DAY, MINUTE } from "../../plant/time.ts";
import { refuseAbbreviation } from "../../plant/time-zone.ts";

/** Turns what a wall clock shows, counted as if it were UTC, into instants. */
export class LocalTime {
  private readonly zone: Zone;
  /** The offsets in force well before and well after a day. Asking the zone takes microseconds. */
  private readonly offsetsByDay = new Map<number, [number, number]>();

  constructor(timezone: string) {
    refuseAbbreviation(timezone, "--timezone");
    this.zone = Info.normalizeZone(timezone);
    // Luxon also takes "local", with which the same file would read differently on another machine.
    if (!this.zone.isValid || this.zone.type === "system")
      throw new InputError(
        `${quoted(timezone)} is not a time zone. Give --timezone like Europe/Brussels, UTC or UTC+1.`,
      );
  }

  /** One instant; none in the hour that the clocks skip; two, the earlier first, in the hour that they repeat. */
  instantsOf(wall: number): number[] {
    const day = Math.floor(wall / DAY);
    let offsets = this.offsetsByDay.get(day);
    if (!offsets) {
      offsets = [this.offsetAt((day - 1) * DAY), this.offsetAt((day + 2) * DAY)];
      this.offsetsByDay.set(day, offsets);
    }
    if (offsets[0] === offsets[1]) return [wall - offsets[0]];
    return offsets.map((offset) => wall - offset).filter((instant) => instant + this.offsetAt(instant) === wall);
  }

  wallOf(instant: number): number {
    return instant + this.offsetAt(instant);
  }

  private offsetAt(instant: number): number {
    return Math.round(this.zone.offset(instant) * MINUTE);
  }
}

/** 1 for oldest first, -1 for newest first, 0 for no order. */
export type Direction = 1 | -1 | 0;

/** Follows rows through the hour that the clocks repeat: where their times turn back, the other pass begins. */
export class RepeatedHour {
  private previous = Number.NaN;
  private turned = false;
  private readonly tagsAtThisTime = new Set<string>();
  /** The same time has come again, as it does in hourly data. */
  private again = false;

  constructor(private readonly direction: 1 | -1) {}

  choose([earlier, later]: number[], tag: string): number {
    const step = (earlier - this.previous) * this.direction;
    this.previous = earlier;
    const sameNight = Math.abs(step) < DAY;
    this.turned = sameNight && (this.turned || step < 0);
    if (step !== 0) this.tagsAtThisTime.clear();
    this.again = step === 0 && (this.again || this.tagsAtThisTime.has(tag));
    this.tagsAtThisTime.add(tag);
    const secondInFile = this.turned || this.again;
    return secondInFile === (this.direction === 1) ? later : earlier;
  }
}

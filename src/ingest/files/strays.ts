import { DAY } from "../../plant/time.ts";

export interface Period {
  from: number;
  to: number;
}

export const ALL_TIME: Period = { from: -Infinity, to: Infinity };

const YEAR = 365 * DAY;
const MOST_STRAYS = 10;

/** Finds the few times that a mistyped year or a reset clock puts far from the rest. The twin would tick through the gap. */
export class StrayTimes {
  private readonly months = new Map<number, Period & { times: number }>();
  private times = 0;

  see(time: number): void {
    const key = Math.floor(time / (30 * DAY));
    const month = this.months.get(key);
    if (month && (time === month.from || time === month.to)) return;
    this.times++;
    if (!month) {
      this.months.set(key, { from: time, to: time, times: 1 });
      return;
    }
    month.from = Math.min(month.from, time);
    month.to = Math.max(month.to, time);
    month.times++;
  }

  /** The period that leaves them out, if there are any. */
  periodWithout(): Period | undefined {
    const months = [...this.months.values()].sort((a, b) => a.from - b.from);
    const allowed = Math.max(1, Math.min(MOST_STRAYS, this.times / 10));
    const period = { ...ALL_TIME };
    let before = 0;
    for (let i = 1; i < months.length; i++) {
      before += months[i - 1].times;
      if (months[i].from - months[i - 1].to <= YEAR) continue;
      if (this.times - before <= allowed) return { from: period.from, to: months[i - 1].to };
      if (before <= allowed) period.from = months[i].from;
    }
    return period.from === -Infinity ? undefined : period;
  }
}

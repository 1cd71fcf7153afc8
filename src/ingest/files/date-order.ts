import { quoted } from "../../plant/input-error.ts";
import { DAY } from "../../plant/time.ts";
import { DATE_ORDERS, type DateOrder } from "./options.ts";
import { faultAt } from "./table.ts";
import { parseDate, type Timestamp } from "./timestamps.ts";

const DATES_KEPT = 20_000;

interface Sighting {
  line: number;
  clock: number;
  severalTimes: boolean;
}

interface Interpretation {
  order: DateOrder;
  /** For each date seen; undefined where it is impossible in this order. */
  days: (number | undefined)[];
  valid: number;
  span: number;
}

/** Works out from all the dates of a file whether the day, the month or the year comes first. */
export class DateOrderEvidence {
  private readonly dates = new Map<string, Sighting>();

  constructor(private readonly file: string) {}

  see({ date, clock }: Timestamp, line: number): void {
    const seen = this.dates.get(date);
    if (seen) seen.severalTimes ||= seen.clock !== clock;
    else if (this.dates.size < DATES_KEPT) this.dates.set(date, { line, clock, severalTimes: false });
  }

  /** `likelyOnly` is set where another order is possible, though far-fetched. */
  conclude(): { order: DateOrder; likelyOnly: boolean } {
    const dates = [...this.dates.keys()];
    // No country puts the month first and writes points, unless the dates prove that this file does.
    const pointed = dates.every((date) => date.includes("."));
    const all = DATE_ORDERS.map((order) => interpret(dates, order));
    const [dmy, mdy, ymd] = all;
    const most = Math.max(...all.map(({ valid }) => valid));
    let left = all.filter(({ valid }) => valid === most);
    if (left.includes(dmy) && (pointed || agree(dmy, mdy))) left = left.filter((other) => other !== mdy);
    if (left.length > 1 && left.includes(ymd)) left = this.settleYear(left, ymd, dates);
    if (left[0] !== ymd) this.refuseMixture(dmy, mdy, dates);
    if (left.length === 1) return { order: left[0].order, likelyOnly: false };

    // Rows through the day on days that follow each other, against one day in each month.
    const [tight, loose] = left.toSorted((a, b) => a.span - b.span);
    const throughTheDay = [...this.dates.values()].some(({ severalTimes }) => severalTimes);
    if (throughTheDay && tight.span < most * DAY && loose.span > 2 * tight.span)
      return { order: tight.order, likelyOnly: true };
    const date =
      dates[
        Math.max(
          0,
          tight.days.findIndex((day, i) => day !== loose.days[i]),
        )
      ];
    const flags = left.map(({ order }) => `--date-order ${order}`).join(" or ");
    throw this.fault(date, `the order of day, month and year in ${quoted(date)} cannot be told. Give ${flags}.`);
  }

  /** Taking the day for the year spreads a few days over as many years. */
  private settleYear(left: Interpretation[], ymd: Interpretation, dates: string[]): Interpretation[] {
    const yearLast = left.filter((other) => other !== ymd);
    const span = Math.min(...yearLast.map((other) => other.span));
    if (ymd.span < span) return [ymd];
    const yearFirstIsUsual = dates.every((date) => /^\d\d-\d\d-\d\d$/.test(date));
    return ymd.span === span && yearFirstIsUsual && !agree(ymd, yearLast[0]) ? left : yearLast;
  }

  private refuseMixture(dmy: Interpretation, mdy: Interpretation, dates: string[]): void {
    const [dayFirst, monthFirst] = [
      dates.find((_, i) => dmy.days[i] !== undefined && mdy.days[i] === undefined),
      dates.find((_, i) => mdy.days[i] !== undefined && dmy.days[i] === undefined),
    ];
    if (dayFirst === undefined || monthFirst === undefined) return;
    const other = `${quoted(dayFirst)} on line ${this.dates.get(dayFirst)?.line} has the day first`;
    throw this.fault(
      monthFirst,
      `${quoted(monthFirst)} has the month first, but ${other}. Mend one, or give --date-order.`,
    );
  }

  private fault(date: string, message: string): Error {
    return faultAt(this.file, this.dates.get(date)?.line ?? 1, message);
  }
}

function interpret(dates: string[], order: DateOrder): Interpretation {
  const days = dates.map((date) => parseDate(date, order));
  const valid = days.filter((day) => day !== undefined);
  return { order, days, valid: valid.length, span: Math.max(...valid) - Math.min(...valid) };
}

function agree(a: Interpretation, b: Interpretation): boolean {
  return a.days.every((day, i) => day === b.days[i]);
}

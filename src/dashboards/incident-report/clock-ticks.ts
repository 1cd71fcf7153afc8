import { DateTime } from "luxon";
import { HOUR } from "../../plant/time.ts";
import type { Chart } from "./chart.ts";

const MOST = 8;
const STEPS_IN_HOURS = [0.25, 0.5, 1, 2, 3, 6, 12];

/** Round times on the plant's clock, with the date at midnight. */
export function clockTicks([from, to]: Chart["span"], zone: string): Chart["ticks"] {
  const least = (to - from) / HOUR / MOST;
  const hours = STEPS_IN_HOURS.find((step) => step >= least) ?? 24 * Math.ceil(least / 24);
  // Counted on a clock without daylight saving, so that ticks stay round across a change.
  const midnight = DateTime.fromMillis(from, { zone }).startOf("day").setZone("UTC", { keepLocalTime: true });
  const ticks: Chart["ticks"] = [];
  for (let i = 0; ; i++) {
    const time = midnight.plus({ hours: i * hours }).setZone(zone, { keepLocalTime: true });
    const at = time.toMillis();
    if (!(at <= to)) return ticks;
    const label = time.setLocale("en").toFormat(time.hour === 0 && time.minute === 0 ? "d MMM" : "HH:mm");
    if (at >= from) ticks.push({ at, label, minor: i % 2 === 1 });
  }
}

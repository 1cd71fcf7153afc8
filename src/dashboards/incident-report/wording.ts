import type { ActionEvent } from "../../plant/events.ts";
import type { Outcome, Protection } from "../../plant/protection.ts";
import { DAY, HOUR, MINUTE } from "../../plant/time.ts";
import { figure } from "../report/figure.ts";

export const PROTECTION_NAMES: Record<Protection, string> = {
  "calamity-basin": "divert to the calamity basin",
  "sludge-storage": "store the sludge",
  bypass: "bypass the plant",
  none: "do nothing",
};

export const shown = (value: number | null | undefined, digits = 3): string =>
  typeof value === "number" && Number.isFinite(value) ? figure(value, digits) : "–";

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export function lengthOfTime(length: number): string {
  const rounded = Math.round(length / MINUTE) * MINUTE;
  const days = rounded < 2 * DAY ? 0 : Math.floor(rounded / DAY);
  const [hours, minutes] = [Math.floor((rounded - days * DAY) / HOUR), (rounded % HOUR) / MINUTE];
  const parts = [days > 0 && `${days} d`, hours > 0 && `${hours} h`, days === 0 && minutes > 0 && `${minutes} min`];
  return parts.filter(Boolean).join(" ") || "0 min";
}

/** The figures by which courses of action are compared. */
export const OUTCOME_ROWS: [label: string, cell: (outcome: Outcome) => string][] = [
  ["Peak effluent ammonium, mg N/l", ({ peakAmmonium }) => shown(peakAmmonium)],
  ["Untreated COD, kg", ({ untreatedCod }) => shown(untreatedCod)],
  ["Untreated nitrogen, kg", ({ untreatedNitrogen }) => shown(untreatedNitrogen)],
  ["Days to recover", ({ daysToRecover }) => (daysToRecover === null ? "not in sight" : shown(daysToRecover, 2))],
  ["Hours until the basin is full", ({ basinHours }) => shown(basinHours, 2)],
];

/** What the operator did, to follow their name. `alertName` names an alert by its id. */
export function deedOf(event: ActionEvent, alertName: (id: string) => string): string {
  switch (event.action) {
    case "acknowledge":
      return `acknowledged ${alertName(event.alert)}`;
    case "shelve":
      return `shelved ${alertName(event.alert)} for ${lengthOfTime(event.minutes * MINUTE)}`;
    case "unshelve":
      return `unshelved ${alertName(event.alert)}`;
    case "renew-sludge":
      return "renewed the respirometer's sludge";
    case "expect-load":
      return `expected the toxic load to last ${lengthOfTime(event.minutes * MINUTE)}`;
    default:
      return (event as ActionEvent).action;
  }
}

import type { Protection, ProtectiveOption } from "../../plant/protection.ts";
import { localTime } from "../../plant/time.ts";
import { type Alarm, type Change, type Notice, TEST_PLANT } from "./notice.ts";

/** A notice as plain text. Neither the title nor a line holds a line break. */
export interface Wording {
  title: string;
  lines: string[];
  link?: string;
}

type Clock = (time: string) => string;

const OPENINGS: Partial<Record<Change, string>> = {
  updated: "Update",
  reminder: "Still unacknowledged",
  unshelved: "No longer shelved",
};

const PROTECTIONS: Record<Protection, string> = {
  "calamity-basin": "Calamity basin",
  "sludge-storage": "Sludge storage",
  bypass: "Bypass",
  none: "No action",
};

export function word(notice: Omit<Notice, "id">, consoleUrl?: string): Wording {
  const { plant, timezone, change, time, alarm } = notice;
  const clock: Clock = (instant) => localTime(Date.parse(instant), timezone);
  const span = change === "resolved" ? `From ${clock(alarm.since)} to ${clock(time)}` : `Since ${clock(alarm.since)}`;
  const lines = [alarm.message, `${span}, ${timezone} time.`, ...findings(alarm, clock), ...advice(alarm, clock)];
  if (alarm.handled) {
    const { change, by, note } = alarm.handled;
    lines.push(`${capital(change)} by ${by}${note ? `: ${note}` : "."}`);
  }
  return { title: oneLine(titleOf(notice)), lines: lines.map(oneLine), link: linkTo(plant, consoleUrl) };
}

export function linkTo(plant: string, consoleUrl?: string): string | undefined {
  return consoleUrl && `${consoleUrl}/${plant === TEST_PLANT ? "" : `#/plants/${encodeURIComponent(plant)}`}`;
}

/** Typed text must not start a line of its own, turn the writing round, or hold half a character. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]+/gu, " ").replace(/\p{Cs}/gu, "\ufffd");
}

export const capital = (text: string): string => text[0].toUpperCase() + text.slice(1);

function titleOf({ plant, change, alarm: { kind, severity, subject } }: Omit<Notice, "id">): string {
  if (change === "test") return `Test: a ${severity} alert from sludgetwin`;
  // "Bypass" would read as an order to open it, where the advice may be another.
  const what = `${kind === "bypass" ? "threat to the sludge" : kind} at ${plant} (${subject})`;
  if (change === "resolved") return `Resolved: ${what}`;
  return OPENINGS[change] ? `${OPENINGS[change]}, ${severity}: ${what}` : `${capital(severity)}: ${what}`;
}

/** Left out where the message has given the evidence already. */
function findings({ toxicity, message }: Alarm, clock: Clock): string[] {
  if (!toxicity || toxicity.evidence.every((evidence) => message.includes(evidence))) return [];
  const hit = toxicity.hit.map(({ population, loss }) => `${population} by ${Math.round(100 * loss)} %`);
  return [
    ...(hit.length > 0 ? [`Slowed since ${clock(toxicity.since)}: ${hit.join(", ")}.`] : []),
    ...toxicity.evidence.map((evidence) => `Evidence: ${evidence}`),
  ];
}

function advice({ advice }: Alarm, clock: Clock): string[] {
  if (!advice) return [];
  const { time, advised, ammoniumLimit, options, assumptions } = advice;
  return [
    `Advice as of ${clock(time)}: ${PROTECTIONS[advised].toLowerCase()}. The limit on ammonium is ${figure(ammoniumLimit)} mg N/l.`,
    ...options.map((option) => `${PROTECTIONS[option.action]}: ${outcome(option, clock).join(", ")}.`),
    ...(assumptions.length > 0 ? [`Assumed: ${assumptions.join(" ")}`] : []),
  ];
}

function outcome(option: ProtectiveOption, clock: Clock): string[] {
  const { peakAmmonium, untreatedCod, untreatedNitrogen, daysToRecover, basinHours, actBy } = option;
  return [
    `ammonium up to ${figure(peakAmmonium)} mg N/l`,
    untreatedCod > 0 && `${figure(untreatedCod)} kg COD and ${figure(untreatedNitrogen)} kg N untreated`,
    daysToRecover === null ? "no recovery in sight" : daysToRecover > 0 && `${figure(daysToRecover)} d to recover`,
    basinHours !== null && `basin full in ${figure(basinHours)} h`,
    actBy !== null && `act by ${clock(actBy)}`,
  ].filter((part) => part !== false);
}

const figure = (value: number): string => String(Number(value.toFixed(value < 100 ? 1 : 0)));

import { INFLUENT } from "../../alerts/protection/adviser.ts";
import type { InferredLoad } from "../../alerts/protection/load.ts";
import type { PlantModel } from "../../model/plant-model.ts";
import type { TwinEvent } from "../../plant/events.ts";
import { InputError } from "../../plant/input-error.ts";
import type { Protection, WhatIf, WhatIfAnswer } from "../../plant/protection.ts";
import { HOUR, localTime, MINUTE } from "../../plant/time.ts";
import { LONGEST_HOURS, whatIf } from "../what-if.ts";
import type { Episode } from "./episode.ts";
import { liveCourse, rerun } from "./rerun.ts";

/** For a diversion with no load whose end it could wait for. */
const USUAL_HOURS = 8;

export interface Question {
  at: number;
  divert?: Protection;
  hours?: number;
  loadHours?: number;
}

export interface Hindsight {
  change: WhatIf & { divert: Protection };
  /** Who says how long the load lasted. Null where the twin knew of none at that time. */
  loadFrom: "question" | "operator" | "respirometer" | "guess" | null;
  relearns: boolean;
  answer: WhatIfAnswer;
}

/** Runs the twin up to `at`, and lets it look ahead with what is known by now of the load's length. */
export async function inHindsight(episode: Episode, models: PlantModel[], question: Question): Promise<Hindsight> {
  const { from, to, events } = episode;
  const { at } = question;
  if (at < from || at > to) {
    const span = [from, to].map((time) => localTime(time, models[0].plant.timezone));
    throw new InputError(`--at must lie in the record, from ${span.join(" to ")}.`);
  }
  const course = liveCourse(episode, models);
  const { model, state } = await rerun(course, { from, to: at, blind: true });
  const { load } = state.alerts.adviser;
  const known = load && lengthOf(load, events, at);
  const loadHours = question.loadHours ?? known?.hours;
  const loadEnds = load && (loadHours === undefined ? load.until : load.since + loadHours * HOUR);
  const left = loadEnds !== null && loadEnds > at ? Math.min((loadEnds - at) / HOUR, LONGEST_HOURS) : USUAL_HOURS;
  const change = { divert: question.divert ?? firstChoice(model), hours: question.hours ?? left, loadHours };
  const loadFrom = load && (question.loadHours === undefined ? (known?.source ?? "guess") : "question");
  const answer = whatIf(model, state, change);
  // The twin takes any length that it is given for an operator's.
  if (loadFrom === "respirometer")
    answer.assumptions = answer.assumptions.map((line) => line.replace("as the operator said", "at the longest"));
  return { change, loadFrom, relearns: course.relearns, answer };
}

/** An operator's last word, or else the time until the respirometer found the influent harmless, which is an upper bound. */
function lengthOf(
  { since }: InferredLoad,
  events: TwinEvent[],
  at: number,
): { hours: number; source: "operator" | "respirometer" } | undefined {
  const resolved = (kind: string, subject?: string): number => {
    const isEnd = (event: TwinEvent): boolean =>
      event.type === "alert" &&
      event.state === "resolved" &&
      event.kind === kind &&
      (subject ?? event.subject) === event.subject;
    const end = events.find((event) => isEnd(event) && Date.parse(event.time) > at);
    return end ? Date.parse(end.time) : Number.POSITIVE_INFINITY;
  };
  const over = resolved("toxicity");
  const said = events
    .flatMap((event) => (event.type === "action" && event.action === "expect-load" && !event.refused ? event : []))
    .findLast(({ time }) => Date.parse(time) >= since && Date.parse(time) <= over);
  if (said) return { hours: (said.minutes * MINUTE) / HOUR, source: "operator" };
  const harmless = resolved("bypass", INFLUENT);
  // Without a respirogram to end it, that alert ends on the twin's own guess.
  const isSeen = events.some(({ type, time }) => type === "respirogram" && Date.parse(time) === harmless);
  const hours = Math.min((harmless - since) / HOUR, LONGEST_HOURS);
  return isSeen && harmless <= over ? { hours, source: "respirometer" } : undefined;
}

function firstChoice({ plant }: PlantModel): Protection {
  const { calamityBasin, sludgeStorage, bypass } = plant.protection ?? {};
  if (calamityBasin || sludgeStorage || bypass)
    return calamityBasin ? "calamity-basin" : sludgeStorage ? "sludge-storage" : "bypass";
  throw new InputError(`${plant.name} had nowhere to divert to: its plant file lists no protection.`);
}

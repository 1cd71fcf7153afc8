import type { Population } from "../../plant/events.ts";
import { HOUR, isoTime, localTime, MINUTE } from "../../plant/time.ts";
import { POPULATIONS } from "../../twin/foresight/toxic-load.ts";
import { finding, type Verdict } from "../life-cycle.ts";
import { percent, type RuleContext } from "../rule.ts";
import type { Evidence, Source } from "./evidence.ts";

export interface ToxicityState {
  evidence: Partial<Record<Source, Evidence>>;
  /** Who has been hit, and which sources have said so, since the alert was last at rest. */
  hit: Population[];
  sources: Source[];
}

export const newToxicityState = (): ToxicityState => ({ evidence: {}, hit: [], sources: [] });

/** A respirometer that has said nothing for this long no longer outweighs the tanks. */
const STALE = 12 * HOUR;
/** Long enough for a second calibration to speak, and in the tanks for a recovery to prove itself. */
const OFF_DELAY = { respirometer: 70 * MINUTE, tanks: 2 * HOUR };

/** One verdict from all the evidence, so that the respirometer and the tanks make one incident. */
export function toxicityVerdicts(state: ToxicityState, time: number, { model, firing }: RuleContext): Verdict[] {
  const { respirometer, tanks } = state.evidence;
  if (respirometer && tanks && time - respirometer.time > STALE) delete state.evidence.respirometer;
  const all = Object.entries(state.evidence).filter(([, evidence]) => evidence) as [Source, Evidence][];
  const open = firing("toxicity");
  if (all.length === 0) return [];

  const against = all.filter(([, { finding }]) => finding === "abnormal");
  if (!open) Object.assign(state, { hit: [], sources: [] });
  state.sources = [...new Set([...state.sources, ...against.map(([source]) => source)])];
  state.hit = POPULATIONS.filter(
    (each) => state.hit.includes(each) || against.some(([, { hit }]) => hit.includes(each)),
  );
  const hit = state.hit.map((population) => ({
    population,
    loss: Number(Math.min(1, Math.max(...all.map(([, { losses }]) => losses[population]))).toFixed(2)),
  }));
  const since = Math.min(time, ...against.map(([, evidence]) => evidence.since));
  const evidence = against.map(([, { text }]) => text);
  const losses = hit
    .filter(({ loss }) => loss > 0)
    .map(({ population, loss }) => `the ${population} have lost ${percent(loss)} of their activity`);
  const verdict: Verdict = {
    kind: "toxicity",
    subject: open?.subject ?? state.hit[0] ?? "nitrifiers",
    finding: finding(
      against.length > 0,
      all.every(([, { finding }]) => finding === "normal"),
    ),
    severity: "critical",
    message:
      `A toxic inflow is likely: ${losses.join(" and ")} since about ${localTime(since, model.plant.timezone)}. ` +
      `${evidence.join(" ")} ${model.plant.protection ? "Look for the source." : "Check the influent, and divert it if you can."}`,
    allClear: "The sludge's activity is back near its healthy level.",
    toxicity: { hit, since: isoTime(since), evidence },
    gist: state.hit.join(),
    restsOn: against.every(([, { restsOn }]) => restsOn) ? against[0]?.[1].restsOn : undefined,
    onDelay: Math.min(...against.map(([, { patience }]) => patience)),
    offDelay: Math.max(0, ...state.sources.map((source) => OFF_DELAY[source])),
  };
  // A finding that was waiting out its on-delay under the other subject is over.
  const others = POPULATIONS.filter((subject) => subject !== verdict.subject);
  return [verdict, ...others.map((subject): Verdict => ({ ...verdict, subject, finding: "normal" }))];
}

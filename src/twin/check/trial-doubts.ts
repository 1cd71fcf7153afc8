import type { Plant } from "../../plant/plant.ts";
import { localTime } from "../../plant/time.ts";
import type { Outcome } from "./trial.ts";

/** What a trial was run on. */
export interface TrialData {
  isRecorded: boolean;
  isBrief: boolean;
  /** The probes that have no readings in it. */
  absent: string[];
}

/** Why a trial left parameters unknown. The sensors are blamed only when nothing else is at fault. */
export function trialDoubts(plant: Plant, tracked: string[], outcome: Outcome, data: TrialData): string[] {
  const { verdicts, waiting, failure, unfollowed } = outcome;
  if (waiting) return [`The twin never started, so the trial says nothing of the sensors. ${waiting.message}`];
  if (failure)
    return [
      `The trial was given up, as the estimator kept failing, first at ${localTime(Date.parse(failure.time), plant.timezone)}. ${failure.message} ${likelyCauses(plant)}`,
    ];
  return tracked.flatMap((name) => {
    const verdict = verdicts.find(({ parameter }) => parameter === name);
    if (!verdict) return `The twin gave no estimate of ${name}. Give it more data from the probes.`;
    if (verdict.identifiable) return [];
    if (data.isBrief) return `Under a day of readings does not identify ${name}. Give two days, or check without data.`;
    if (data.absent.length > 0)
      return `${name} is not identified, but the trial had no readings of ${data.absent.join(", ")}. Give data that has them from the start.`;
    if (unfollowed.length > 0)
      return `${name} is not identified, as the model does not follow ${unfollowed.join(", ")}. ${likelyCauses(plant)}`;
    const clock = data.isRecorded && freeRunningClock(plant);
    if (clock)
      return `${name} is not identified. The model's ${clock} starts at the first reading, and may be out of step with the plant's. If check without data identifies it, give ${clock === "timer" ? "a switch in the timer's place" : "cycle.startsOn"}.`;
    return `These sensors do not identify ${name}. Add a probe that it affects, or track less.`;
  });
}

function freeRunningClock({ cycle, tanks }: Plant): "cycle" | "timer" | undefined {
  if (cycle && !cycle.startsOn) return "cycle";
  return tanks.some(({ aeration }) => aeration?.timer) ? "timer" : undefined;
}

function likelyCauses({ cycle, tanks }: Plant): string {
  const causes = [
    cycle && "phases that are not the reactor's own",
    cycle?.startsOn && `${cycle.startsOn} reporting at other times than the start of a cycle`,
    cycle && !cycle.startsOn && "data that begins in mid-cycle, with no cycle.startsOn",
    ...tanks.map(({ aeration }) => aeration?.switch && `${aeration.switch} reading 1 while the air is off`),
    tanks.some(({ aeration }) => aeration?.timer) && "a timer that is out of step with the aerator",
    "a wrong unit or volume",
    "a probe in another tank than it is said to be",
  ];
  return `Likely causes: ${[...new Set(causes.filter(Boolean))].join("; ")}.`;
}

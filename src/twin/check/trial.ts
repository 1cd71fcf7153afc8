import type { EstimateEvent, FitEvent, StatusEvent, TwinEvent } from "../../plant/events.ts";
import type { Reactor } from "../reactor/reactor.ts";
import { deviation } from "./statistics.ts";

/** The twin gets over a few failures. Each is slow, so after this many the trial is given up. */
const FAILURES = 5;
/** The model does not follow a probe if its error varies more than the readings do, and by this many noises. */
const NOISES = 5;

/** The twin's last estimate in a trial, with the verdict of the trial's second half. */
export type Verdict = Omit<EstimateEvent, "type" | "time" | "healthy">;

export interface Outcome {
  /** A parameter that the twin never estimated has none, nor has any if the trial broke down. */
  verdicts: Verdict[];
  /** The last status, if the twin never got going. */
  waiting?: StatusEvent;
  /** The estimator's first failure, if it kept failing. */
  failure?: StatusEvent;
  /** The probes that the model does not follow. */
  unfollowed: string[];
}

export async function outcomeOf({ tracked, probes }: Reactor, trial: AsyncIterable<TwinEvent[]>): Promise<Outcome> {
  const estimates = new Map<string, EstimateEvent[]>(tracked.map((name) => [name, []]));
  const fits = new Map<string, FitEvent[]>(probes.map(({ name }) => [name, []]));
  const statuses: StatusEvent[] = [];
  let failedSteps = 0;
  for await (const events of trial) {
    for (const event of events) {
      if (event.type === "status") statuses.push(event);
      if (event.type === "estimate") estimates.get(event.parameter)?.push(event);
      if (event.type !== "fit") continue;
      if (event.measured !== null) fits.get(event.sensor)?.push(event);
      // A status is sent only when it changes, and a probe's fit at every step.
      if (event.sensor === probes[0].name && statuses.at(-1)?.state === "model-only") failedSteps++;
    }
    if (failedSteps >= FAILURES)
      return { verdicts: [], unfollowed: [], failure: statuses.find(({ state }) => state === "model-only") };
  }
  const unfollowed = probes.filter(({ name, noise, unit }) => {
    const settled = secondHalf(fits.get(name) ?? []);
    const error = deviation(settled.map(({ measured, modelled }) => Number(measured) - modelled));
    const swing = deviation(settled.map(({ measured }) => Number(measured)));
    return error > Math.max(swing, (NOISES * noise.absolute) / unit.factor);
  });
  return {
    verdicts: [...estimates.values()].filter((all) => all.length > 0).map(verdictOn),
    waiting: statuses.every(({ state }) => state === "waiting") ? statuses.at(-1) : undefined,
    unfollowed: unfollowed.map(({ name }) => name),
  };
}

const secondHalf = <T>(all: T[]): T[] => all.slice(all.length >> 1);

function verdictOn(all: EstimateEvent[]): Verdict {
  const { parameter, value, low, high, unit } = all[all.length - 1];
  const settled = secondHalf(all);
  const identifiable = 2 * settled.filter((estimate) => estimate.identifiable).length > settled.length;
  return { parameter, value, low, high, unit, identifiable };
}

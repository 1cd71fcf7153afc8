import type { EstimateEvent, TwinEvent } from "../../plant/events.ts";

/** The twin's last estimate in a trial, with the verdict of the trial's second half. */
export type Verdict = Omit<EstimateEvent, "type" | "time" | "healthy">;

/** A parameter that the twin never estimated has no verdict. */
export async function verdictsOn(tracked: string[], trial: AsyncIterable<TwinEvent[]>): Promise<Verdict[]> {
  const estimates = new Map<string, EstimateEvent[]>(tracked.map((name) => [name, []]));
  for await (const events of trial)
    for (const event of events) if (event.type === "estimate") estimates.get(event.parameter)?.push(event);
  return [...estimates.values()]
    .filter((all) => all.length > 0)
    .map((all) => {
      const { parameter, value, low, high, unit } = all[all.length - 1];
      const settled = all.slice(all.length >> 1);
      const identifiable = 2 * settled.filter((estimate) => estimate.identifiable).length > settled.length;
      return { parameter, value, low, high, unit, identifiable };
    });
}

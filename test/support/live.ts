import { Subject } from "rxjs";
import { HOUR } from "../../src/plant/time.ts";
import { newPlantState, watchPlant } from "../../src/service/plant-twin.ts";
import { START } from "./virtual.ts";

/** A twin that takes log entries one at a time, so that a test can answer its events as an operator would. */
export function liveTwin(model, state = newPlantState()) {
  const log = new Subject();
  const events = [];
  const failures = [];
  log.pipe(watchPlant(model, state)).subscribe({
    next: (event) => events.push({ ...event, hour: (Date.parse(event.time) - START) / HOUR }),
    error: (error) => failures.push(error),
  });
  const feed = (entries) => {
    const before = events.length;
    for (const entry of entries) log.next(entry);
    if (failures.length > 0) throw failures[0];
    return events.slice(before);
  };
  return { state, events, feed, act: (action) => feed([{ by: "operator", at: START, ...action }]) };
}

export const during = (readings, from, to) =>
  readings.filter(({ time }) => time >= START + from * HOUR && time < START + to * HOUR);

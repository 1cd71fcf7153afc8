import { afterAll } from "vitest";
import { PlantModel } from "../../src/model/plant-model.ts";
import { readPlant } from "../../src/plant/plant.ts";
import { HOUR } from "../../src/plant/time.ts";
import { archiveOf } from "../../src/service/incidents/archive.ts";
import { withModels } from "../../src/service/incidents/plant-files.ts";
import { runIntoStore } from "../../src/service/incidents/recording-store.ts";
import { liveCourse, rerun } from "../../src/service/incidents/rerun.ts";
import { incidentEpisode } from "../../src/service/incidents/stored-episodes.ts";
import { claimStore } from "../../src/service/store/data-folder.ts";
import { ditchReadings, START } from "../service/ditch.ts";

export const at = (hour) => START + hour * HOUR;
export const modelAt = (path) => new PlantModel(readPlant(path));

let all = null;

/** Of the ditch whose nitrate probe is silent from hour 10 to hour 22. */
export function readingsBetween(from, to) {
  all ??= ditchReadings(26).map((reading) => ({ ...reading, quality: "good" }));
  return all.filter(({ time }) => time >= at(from) && time < at(to));
}

/** Closed after the test file. */
export function storeAt(folder) {
  const store = claimStore(folder);
  store.sqlite.execute("PRAGMA synchronous = OFF");
  afterAll(() => store.close());
  return store;
}

/** As one start of the service. Gives the events. */
export async function runThrough(store, plantFile, entries) {
  const events = [];
  for await (const batch of runIntoStore(store, modelAt(plantFile), [entries])) events.push(...batch);
  return events;
}

export const newestEpisode = (store, plant = "ditch") =>
  incidentEpisode(store, archiveOf(store).incidents.of(plant)[0]);

export function replayed(episode) {
  const files = episode.legs.map((leg) => leg.files);
  return withModels(files, async (models) => {
    const course = liveCourse(episode, models);
    return { relearns: course.relearns, events: (await rerun(course, episode)).events };
  });
}

export const within = (events, { from, to }) =>
  events.filter(({ time }) => Date.parse(time) >= from && Date.parse(time) <= to);

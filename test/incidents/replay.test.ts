import { beforeAll, expect, it } from "vitest";
import { HOUR, isoTime } from "../../src/plant/time.ts";
import { archiveOf } from "../../src/service/incidents/archive.ts";
import { compareAlerts, firstDifference } from "../../src/service/incidents/comparison.ts";
import { IncidentKeeper } from "../../src/service/incidents/keeper.ts";
import { changedCourse, liveCourse, rerun } from "../../src/service/incidents/rerun.ts";
import { restore } from "../../src/service/incidents/restore.ts";
import { rangeEpisode } from "../../src/service/incidents/stored-episodes.ts";
import { ditchText } from "../service/ditch.ts";
import { scratchFolder } from "../support/cli.ts";
import { at, modelAt, newestEpisode, readingsBetween, replayed, runThrough, storeAt, within } from "./recorded.ts";

const { path, write } = scratchFolder();
const plant = write("ditch.yaml", ditchText());
const larger = write("larger.yaml", ditchText().replace("4.2 l", "4.3 l"));
const store = storeAt(path("data"));
const copy = storeAt(path("copy"));
const live = [];
let whileOpen = null;

// The service is restarted once as it is, and once with a changed plant file, both during the incident.
beforeAll(async () => {
  live.push(...(await runThrough(store, plant, readingsBetween(0, 12))));
  whileOpen = newestEpisode(store);
  // As if the process had died between storing the alert and storing its incident.
  store.sqlite.execute("DELETE FROM incidents; DELETE FROM incident_events");
  const { id, time } = live.find(({ type }) => type === "alert");
  // A waypoint is stored together with the incidents up to it, so the crash would have taken those too.
  store.sqlite.run("DELETE FROM waypoints WHERE time >= ?", Date.parse(time));
  const acknowledge = { action: "acknowledge", alert: id, by: "operator", at: at(12) };
  live.push(...(await runThrough(store, plant, [acknowledge, ...readingsBetween(12, 19)])));
  live.push(...(await runThrough(store, larger, readingsBetween(19, 26))));
});

it("keeps one incident through a crash and restarts, from six hours before it to two after", () => {
  const [firing, resolved] = live.filter(({ type }) => type === "alert");
  const { summary, from, to, events } = newestEpisode(store);
  expect(archiveOf(store).incidents.of("ditch")).toHaveLength(1);
  expect(whileOpen.summary).toEqual({ ...summary, end: null });
  expect(summary).toMatchObject({ start: firing.time, end: resolved.time, title: "Sensor fault: no3" });
  expect([from, to]).toEqual([Date.parse(firing.time) - 6 * HOUR, Date.parse(resolved.time) + 2 * HOUR]);
  expect(events).toEqual(within(live, { from, to }));
});

it("leaves a waypoint in the first hour of every three, however fast the twin runs", () => {
  const { waypoints } = archiveOf(store);
  for (const hour of [15, 21, 24])
    expect(waypoints.before("ditch", at(hour + 1.25)).time).toBeGreaterThanOrEqual(at(hour));
});

it("replays an incident that still goes on, from a checkpoint", async () => {
  expect(whileOpen.legs[0].checkpoint).toBeDefined();
  expect(await replayed(whileOpen)).toEqual({ relearns: false, events: within(live, whileOpen) });
});

it("replays any range of time, with the plant file that was then in force", async () => {
  const range = await rangeEpisode(store, "ditch", at(17), at(20));
  expect(range.legs.map(({ files }) => files.name)).toEqual(["ditch.yaml", "larger.yaml"]);
  expect(await replayed(range)).toEqual({ relearns: false, events: within(live, { from: at(17), to: at(20) }) });
  await expect(rangeEpisode(store, "ditch", at(40), at(50))).rejects.toThrow(/holds nothing of ditch/);
});

it("learns again from the run-up where the checkpoint is of another version", async () => {
  const [leg] = whileOpen.legs;
  const foreign = { ...whileOpen, legs: [{ ...leg, checkpoint: { ...leg.checkpoint, fingerprint: "another" } }] };
  // This run-up reaches back to the first reading, so nothing is lost by it.
  expect(await replayed(foreign)).toEqual({ relearns: true, events: within(live, whileOpen) });
});

it("keeps what the twin had learnt under changed thresholds, and not under a changed plant", async () => {
  const slower = modelAt(write("slower.yaml", `${ditchText()}alarms: { sensor: { onDelay: 1 h } }\n`));
  const course = changedCourse(whileOpen, modelAt(plant), slower);
  expect(course.relearns).toBe(false);
  expect(changedCourse(whileOpen, modelAt(plant), modelAt(larger)).relearns).toBe(true);
});

it("stops a twin at a given time, knowing nothing later", async () => {
  const course = liveCourse(whileOpen, [modelAt(plant)]);
  const { state } = await rerun(course, { from: at(5), to: at(7.1), blind: true });
  expect(state.twin.align).toMatchObject({ closed: at(7), clock: { now: at(7.1) } });
});

it("gives exactly the live events after retention has taken the log and the history", async () => {
  await new IncidentKeeper(store, "ditch").copyLog();
  store.sqlite.execute("DELETE FROM log; DELETE FROM events; DELETE FROM checkpoints");
  const episode = newestEpisode(store);
  const { events } = await replayed(episode);
  expect(events.length).toBeGreaterThan(1000);
  expect(JSON.stringify(events)).toBe(JSON.stringify(within(live, episode)));

  await restore(copy, episode);
  const restored = newestEpisode(copy);
  expect([restored.summary, restored.events]).toEqual([episode.summary, episode.events]);
  expect(restored.legs.map(({ entries, ...leg }) => leg)).toEqual(episode.legs.map(({ entries, ...leg }) => leg));
});

const alert = (subject, state, hour) => ({
  type: "alert",
  time: isoTime(at(hour)),
  id: subject,
  kind: "sensor",
  severity: "warning",
  subject,
  state,
});

it("tells alerts that moved from those that came or went", () => {
  const before = [
    alert("a", "resolved", 1),
    alert("b", "firing", 2),
    alert("c", "firing", 3),
    alert("c", "resolved", 4),
  ];
  const after = [before[0], alert("b", "firing", 2.5), alert("c", "firing", 6)];
  expect(compareAlerts(before, after).map(({ verdict }) => verdict)).toEqual(["same", "changed", "gone", "new"]);
  expect([after, before.slice(0, 3), before].map((other) => firstDifference(before, other))).toEqual([
    isoTime(at(2)),
    isoTime(at(4)),
    undefined,
  ]);
});
